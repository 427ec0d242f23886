// Rigid motions in GTSAM's conventions, for the code that is built without GTSAM.
#pragma once

#include <string_view>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double degree = pi / 180;

/// The matrix of the cross product: `skew(a) * b == a.cross(b)`.
inline Eigen::Matrix3d skew(const Eigen::Vector3d& a) {
  Eigen::Matrix3d matrix;
  matrix << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return matrix;
}

Eigen::Matrix3d so3_exp(const Eigen::Vector3d& rotation_vector);
Eigen::Vector3d so3_log(const Eigen::Matrix3d& R);
/// `so3_exp(w + d) ~ so3_exp(so3_left_jacobian(w) * d) * so3_exp(w)`. The right Jacobian is its transpose.
Eigen::Matrix3d so3_left_jacobian(const Eigen::Vector3d& rotation_vector);

Pose se3_exp(const Vector6& step);
Vector6 se3_log(const Pose& T);
/// As so3_left_jacobian().
Matrix6 se3_left_jacobian(const Vector6& step);
/// `T * se3_exp(x) == se3_exp(adjoint(T) * x) * T`.
Matrix6 adjoint(const Pose& T);
Pose translation_by(const Eigen::Vector3d& offset);

struct PoseGap {
  double translation = 0;
  double rotation = 0;  ///< Radians.
};
PoseGap gap_between(const Pose& a, const Pose& b);

/// The nearest rigid pose to one that rounding has bent. One that is reflected, scaled, sheared or not finite throws
/// std::invalid_argument, with a message that starts with `name`.
Pose made_rigid(const Pose& T, std::string_view name);

}  // namespace scanfactor
