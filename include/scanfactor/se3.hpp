// Steps of poses in GTSAM's conventions, for programs that do not link GTSAM. The formulas are those of Barfoot's
// "State Estimation for Robotics", with rotation before translation.
#pragma once

#include <string_view>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

Pose se3_exp(const Vector6& step);
Vector6 se3_log(const Pose& T);
/// `T * se3_exp(x) == se3_exp(adjoint(T) * x) * T`. It takes steps and covariances from one frame to another.
Matrix6 adjoint(const Pose& T);

struct PoseGap {
  double translation = 0;
  double rotation = 0;  ///< Radians.
};
PoseGap gap_between(const Pose& a, const Pose& b);

/// The nearest rigid pose to one that rounding has bent. One that is reflected, scaled, sheared or not finite throws
/// std::invalid_argument, with a message that starts with `name`.
Pose made_rigid(const Pose& T, std::string_view name = "the pose");

}  // namespace scanfactor
