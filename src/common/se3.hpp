// What the library needs of SO(3) and SE(3) beyond scanfactor/se3.hpp: rotations alone, and the Jacobians of Exp.
#pragma once

#include "scanfactor/se3.hpp"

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

/// As so3_left_jacobian().
Matrix6 se3_left_jacobian(const Vector6& step);

Pose translation_by(const Eigen::Vector3d& offset);

}  // namespace scanfactor
