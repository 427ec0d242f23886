#include "graph/bundle/flat_fit.hpp"

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"

namespace scanfactor {

FlatFit::FlatFit(int dimension, const std::vector<Sighting>& sightings, PointMoments fixed,
                 const std::vector<Pose>& poses)
    : normals_(3 - dimension), sightings_(sightings), poses_(poses), all_(std::move(fixed)) {
  for (const Sighting& seen : sightings) all_.add(seen.points.transformed(poses[seen.pose]));
  const Eigensystem<3> shape = precise_principal_axes(all_.scatter);
  spreads_ = shape.values;
  axes_ = shape.vectors;
}

void FlatFit::add_to(Eigen::MatrixXd& H, Eigen::VectorXd& g, double weight) const {
  // A column for the flat's offset and for its tilt towards each tangent. Under the moments they are orthogonal.
  std::vector<Eigen::Matrix<double, 6, 3>> couplings(sightings_.size());
  const auto at = [&](std::size_t i) { return static_cast<Eigen::Index>(6 * sightings_[i].pose); };
  for (int normal = 0; normal < normals_; ++normal) {
    for (std::size_t i = 0; i < sightings_.size(); ++i) {
      const PointMoments& own = sightings_[i].points;
      const Pose& T = poses_[sightings_[i].pose];
      const Eigen::Matrix3d axes = T.linear().transpose() * axes_, turn = -skew(axes.col(normal));
      const Eigen::Vector3d offsets = axes_.transpose() * (T * own.mean - all_.mean);
      const Vector6 at_mean = (Vector6() << turn * own.mean, axes.col(normal)).finished();
      // The sum over the points of their Jacobian times their coordinate along an axis.
      const auto moment_along = [&](int axis) {
        Vector6 sum = own.count * offsets[axis] * at_mean;
        sum.head<3>() += turn * own.scatter * axes.col(axis);
        return sum;
      };
      g.segment<6>(at(i)) += weight * moment_along(normal);
      H.block<6, 6>(at(i), at(i)) += weight * own.count * at_mean * at_mean.transpose();
      H.block<3, 3>(at(i), at(i)) += weight * turn * own.scatter * turn.transpose();
      couplings[i].setZero();
      couplings[i].col(0) = own.count / std::sqrt(all_.count) * at_mean;
      for (int tangent = normals_; tangent < 3; ++tangent) {
        if (spreads_[tangent] > 1e-12 * spreads_[2])
          couplings[i].col(tangent) = moment_along(tangent) / std::sqrt(spreads_[tangent]);
      }
    }
    for (std::size_t j = 0; j < sightings_.size(); ++j) {
      const Eigen::Matrix<double, 3, 6> right = weight * couplings[j].transpose();
      for (std::size_t i = j; i < sightings_.size(); ++i) H.block<6, 6>(at(i), at(j)).noalias() -= couplings[i] * right;
    }
  }
}

}  // namespace scanfactor
