// An inverse-depth parametrization (Civera et al. 2008) for the step of one landmark.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <algorithm>

namespace scanfactor {

/// Coordinates for a landmark's step: two of bearing from a camera that sees it, and its parallax, which is the
/// baseline of its cameras over its distance. Pixels are nearly linear in these. In x, y and z, a landmark that poor
/// cameras have flung far away has no gradient left to bring it back.
class LandmarkChart {
 public:
  LandmarkChart(const Eigen::Vector3d& landmark, const Eigen::Vector3d& viewpoint, double baseline)
      : landmark_(landmark), ray_(landmark - viewpoint), parallax_(baseline / ray_.norm()) {
    const Eigen::Vector3d across = ray_.unitOrthogonal();
    axes_.col(0) = ray_.norm() * across;
    axes_.col(1) = ray_.cross(across);
    axes_.col(2) = (has_depth() ? -1 / parallax_ : 0) * ray_;
  }

  /// The landmark's derivative by a step.
  const Eigen::Matrix3d& axes() const { return axes_; }

  /// The step in parallax that reaches the far limit. Past zero the landmark would come back from behind the cameras.
  double step_to_far_limit() const { return std::min(0.0, least_parallax - parallax_); }
  bool at_far_limit() const { return parallax_ < 2 * least_parallax; }

  Eigen::Vector3d moved(const Eigen::Vector3d& step) const {
    const double nearer = has_depth() ? step.z() / parallax_ : 0;
    return landmark_ + axes_ * step / (1 + nearer);
  }

 private:
  /// A ten-thousandth of a pixel, at a focal length of 1,000.
  static constexpr double least_parallax = 1e-7;

  /// False if the landmark is seen from one place, up to rounding.
  bool has_depth() const { return parallax_ > 1e-3 * least_parallax; }

  Eigen::Vector3d landmark_;
  Eigen::Vector3d ray_;
  double parallax_;
  Eigen::Matrix3d axes_;
};

}  // namespace scanfactor
