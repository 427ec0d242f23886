#include "scanfactor/graph/plane_factors.hpp"

#include <gtsam/linear/HessianFactor.h>

#include "common/require.hpp"
#include "graph/bundle/flat_fit.hpp"
#include "graph/gtsam_compat.hpp"
#include "scanfactor/graph/pose3.hpp"

namespace scanfactor {
namespace {

struct Placed {
  Placed(const gtsam::KeyVector& keys, const std::vector<PointMoments>& points, const gtsam::Values& values) {
    for (std::size_t i = 0; i < keys.size(); ++i) {
      sightings.push_back({i, points[i]});
      poses.push_back(from_gtsam(values.at<gtsam::Pose3>(keys[i])));
    }
  }

  std::vector<Sighting> sightings;
  std::vector<Pose> poses;
};

void require_finite(const PointMoments& points) {
  require_option(true, "a point", points.count + points.mean.sum() + points.scatter.sum(), "finite");
}

bool are_near(const PointMoments& a, const PointMoments& b, double tolerance) {
  return a.count == b.count && (a.mean - b.mean).isZero(tolerance) && (a.scatter - b.scatter).isZero(tolerance);
}

}  // namespace

template <int dimension>
FlatFactor<dimension>::FlatFactor(const std::map<gtsam::Key, PointMoments>& points, const PointMoments& fixed,
                                  double weight)
    : fixed_(fixed), weight_(weight) {
  require_positive("weight", weight);
  require_finite(fixed);
  if (points.empty()) throw std::invalid_argument("a plane or edge factor needs at least one key");
  for (const auto& [key, own] : points) {
    require_positive("a key's count of points", own.count);
    require_finite(own);
    keys_.push_back(key);
    points_.push_back(own);
  }
}

template <int dimension>
double FlatFactor<dimension>::error(const gtsam::Values& values) const {
  const Placed placed(keys(), points_, values);
  return weight_ * FlatFit(dimension, placed.sightings, fixed_, placed.poses).cost();
}

template <int dimension>
gtsam::GaussianFactor::shared_ptr FlatFactor<dimension>::linearize(const gtsam::Values& values) const {
  const Placed placed(keys(), points_, values);
  const FlatFit fit(dimension, placed.sightings, fixed_, placed.poses);
  const auto rows = static_cast<Eigen::Index>(dim());
  Eigen::MatrixXd lower = Eigen::MatrixXd::Zero(rows, rows);
  Eigen::VectorXd g = Eigen::VectorXd::Zero(rows);
  fit.add_to(lower, g, weight_);
  std::vector<gtsam::Matrix> blocks;
  std::vector<gtsam::Vector> descents;
  for (Eigen::Index i = 0; i < rows; i += 6) {
    for (Eigen::Index j = i; j < rows; j += 6) blocks.emplace_back(lower.block<6, 6>(j, i).transpose());
    descents.emplace_back(-g.segment<6>(i));
  }
  return make_gtsam_shared<gtsam::HessianFactor>(keys(), blocks, descents, 2 * weight_ * fit.cost());
}

template <int dimension>
gtsam::NonlinearFactor::shared_ptr FlatFactor<dimension>::clone() const {
  return make_gtsam_shared<FlatFactor>(*this);
}

template <int dimension>
bool FlatFactor<dimension>::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* factor = dynamic_cast<const FlatFactor*>(&other);
  const auto is_near = [&](const PointMoments& a, const PointMoments& b) { return are_near(a, b, tolerance); };
  return factor != nullptr && keys() == factor->keys() && std::abs(weight_ - factor->weight_) <= tolerance &&
         is_near(fixed_, factor->fixed_) &&
         std::equal(points_.begin(), points_.end(), factor->points_.begin(), is_near);
}

template class FlatFactor<1>;
template class FlatFactor<2>;

}  // namespace scanfactor
