#include "graph/mapping/rigid_fit.hpp"

#include <cmath>

#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// A round is cheap, and this many let the weights settle even when many of the pairs are outliers.
constexpr int reweighting_rounds = 30;

/// Kabsch's method, with the z axis, and far more weakly all three, as further directions to keep.
Pose fit_weighted(const std::vector<PointPair>& pairs, const std::vector<double>& weights, double tilt_sigma) {
  double total = 0;
  Eigen::Vector3d from = Eigen::Vector3d::Zero();
  Eigen::Vector3d to = Eigen::Vector3d::Zero();
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    total += weights[i];
    from += weights[i] * pairs[i].from;
    to += weights[i] * pairs[i].to;
  }
  from /= total;
  to /= total;
  Eigen::Matrix3d correlation = 1e-3 * Eigen::Matrix3d::Identity();
  correlation(2, 2) += 1 / (tilt_sigma * tilt_sigma);
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    correlation += weights[i] * (pairs[i].to - to) * (pairs[i].from - from).transpose();
  }
  Pose turn = Pose::Identity();
  turn.linear() = nearest_rotation(correlation);
  return translation_by(to) * turn * translation_by(-from);
}

/// Unlike the mean shift, it is not thrown off by the (0, 0, 0) that a receiver without a fix reports.
Pose median_shift(const std::vector<PointPair>& pairs) {
  Eigen::Vector3d shift;
  std::vector<double> gaps(pairs.size());
  for (int axis = 0; axis < 3; ++axis) {
    for (std::size_t i = 0; i < pairs.size(); ++i) gaps[i] = pairs[i].to[axis] - pairs[i].from[axis];
    shift[axis] = median(gaps);
  }
  return translation_by(shift);
}

}  // namespace

Eigen::Matrix3d turn_upright(const Eigen::Vector3d& up) {
  const Eigen::Vector3d axis = up.cross(Eigen::Vector3d::UnitZ());
  return so3_exp(std::atan2(axis.norm(), up.z()) * (axis.isZero(0) ? Eigen::Vector3d::UnitX() : axis.normalized()));
}

Pose fit_upright(const std::vector<PointPair>& pairs, double tilt_sigma) {
  Pose fit = median_shift(pairs);
  std::vector<double> misses(pairs.size());
  std::vector<double> weights(pairs.size());
  for (int round = 0; round < reweighting_rounds; ++round) {
    for (std::size_t i = 0; i < pairs.size(); ++i)
      misses[i] = (fit * pairs[i].from - pairs[i].to).norm() / pairs[i].sigma;
    const double scale = 3 * std::max(1.0, quantile(misses, 0.6));
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      weights[i] = std::pow(pairs[i].sigma * (1 + std::pow(misses[i] / scale, 2)), -2);  // Geman-McClure
    }
    fit = fit_weighted(pairs, weights, tilt_sigma);
  }
  return fit;
}

}  // namespace scanfactor
