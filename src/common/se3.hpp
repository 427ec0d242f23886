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

/// How far two poses move points apart that lie this far from the source's origin.
double distance_between(const Pose& a, const Pose& b, double radius);

/// The pose that lies `share` of the way along the screw from `from` to `to`.
Pose interpolated(const Pose& from, const Pose& to, double share);

/// The covariance of a step `T_a Exp(x)`, as one of the same step of `T_b`.
Matrix6 carried(const Matrix6& covariance, const Pose& T_b_a);

/// How far a step with this covariance typically moves points that lie `radius` from its origin.
double deviation_at(double radius, const Matrix6& covariance);

/// The covariance with these deviations about and along each axis.
Matrix6 isotropic(double angle, double length);

Pose translation_by(const Eigen::Vector3d& offset);

}  // namespace scanfactor
