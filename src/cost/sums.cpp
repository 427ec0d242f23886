#include "cost/sums.hpp"

#include "common/linear_algebra.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

using SumPlace = Sums<double>::Place;

Eigen::Matrix3d symmetric_at(const Sums<double>& sums, SumPlace place) {
  const double* v = &sums.values[place];
  Eigen::Matrix3d matrix;
  matrix << v[0], v[3], v[4], v[3], v[1], v[5], v[4], v[5], v[2];
  return matrix;
}

Eigen::Matrix3d matrix_at(const Sums<double>& sums, SumPlace place) { return Eigen::Matrix3d(&sums.values[place]); }

Eigen::Vector3d vector_at(const Sums<double>& sums, SumPlace place) { return Eigen::Vector3d(&sums.values[place]); }

}  // namespace

Sums<double> sum_all(const Kernel& kernel, const Pass& pass, std::size_t points) {
  // Smaller blocks share a sample more evenly among the threads.
  const std::size_t length = points > 8 * block_size ? block_size : points > 2 * block_size ? block_size / 2 : run_size;
  std::vector<Sums<float>> blocks((points + length - 1) / length);
  parallel_for_blocks(points, length, [&](std::size_t begin, std::size_t end) {
    blocks[begin / length] = kernel.sum_block(pass, begin, end);
  });
  Sums<double> sums{};
  for (const Sums<float>& block : blocks) add_block(block, sums);
  return sums;
}

Linearization assemble(const Sums<double>& sums) {
  const Eigen::Matrix3d coupling = matrix_at(sums, SumPlace::turn_shift);
  const Eigen::Matrix3d moment = matrix_at(sums, SumPlace::moment);
  const Eigen::Vector3d torque(moment(2, 1) - moment(1, 2), moment(0, 2) - moment(2, 0), moment(1, 0) - moment(0, 1));
  Linearization result;
  result.H << symmetric_at(sums, SumPlace::turn_turn), coupling, coupling.transpose(),
      symmetric_at(sums, SumPlace::shift_shift);
  result.g << -torque, -vector_at(sums, SumPlace::force);
  result.cost = sums.values[SumPlace::cost];
  result.inliers = static_cast<std::size_t>(sums.values[SumPlace::inliers]);
  return result;
}

Matrix6 motion_curvature(const Sums<double>& sums) {
  const Eigen::Matrix3d moment = matrix_at(sums, SumPlace::moment);
  const Eigen::Matrix3d coupling = 0.5 * skew(vector_at(sums, SumPlace::force));
  Matrix6 H;
  H << moment.trace() * Eigen::Matrix3d::Identity() - 0.5 * (moment + moment.transpose()), coupling,
      coupling.transpose(), Eigen::Matrix3d::Zero();
  return H;
}

Linearization in_coordinates(Linearization linearization, const Matrix6& change) {
  const Matrix6 H = change.transpose() * linearization.H * change;
  linearization.H = 0.5 * (H + H.transpose());
  linearization.g = change.transpose() * linearization.g;
  return linearization;
}

Vector6 stiffness_of(const Matrix6& H) {
  const Vector6 diagonal = H.diagonal().cwiseAbs();
  Vector6 stiffness;
  stiffness << Eigen::Vector3d::Constant(diagonal.head<3>().mean()),
      Eigen::Vector3d::Constant(diagonal.tail<3>().mean());
  return stiffness.cwiseMax(1e-100);
}

Matrix6 fallen_back(const Matrix6& H, const Matrix6& safe) {
  for (const double k : {0.5, 0.25, 0.125}) {
    Matrix6 blend = safe + k * (H - safe);
    if (is_positive_definite(blend - 0.25 * safe)) return blend;
  }
  return safe;
}

}  // namespace scanfactor
