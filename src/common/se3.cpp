#include "common/se3.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

namespace scanfactor {

Eigen::Matrix3d so3_exp(const Eigen::Vector3d& rotation_vector) {
  const double angle = rotation_vector.norm();
  if (angle == 0) return Eigen::Matrix3d::Identity();
  return Eigen::AngleAxisd(angle, rotation_vector / angle).toRotationMatrix();
}

Eigen::Vector3d so3_log(const Eigen::Matrix3d& R) {
  const Eigen::AngleAxisd turn(R);
  return turn.angle() * turn.axis();
}

Eigen::Matrix3d so3_left_jacobian(const Eigen::Vector3d& rotation_vector) {
  const double angle = rotation_vector.norm();
  const double squared = angle * angle;
  const bool small = angle < 1e-2;  // The closed forms cancel here; their series are good to 1e-11.
  const double first = small ? 0.5 - squared / 24 : (1 - std::cos(angle)) / squared;
  const double second = small ? 1.0 / 6 - squared / 120 : (angle - std::sin(angle)) / (squared * angle);
  const Eigen::Matrix3d K = skew(rotation_vector);
  return Eigen::Matrix3d::Identity() + first * K + second * K * K;
}

Pose se3_exp(const Vector6& step) {
  Pose T = Pose::Identity();
  T.linear() = so3_exp(step.head<3>());
  T.translation() = so3_left_jacobian(step.head<3>()) * step.tail<3>();
  return T;
}

Vector6 se3_log(const Pose& T) {
  const Eigen::Vector3d rotation = so3_log(T.linear());
  Vector6 step;
  step << rotation, so3_left_jacobian(rotation).inverse() * T.translation();
  return step;
}

Matrix6 se3_left_jacobian(const Vector6& step) {
  Matrix6 bracket;
  bracket << skew(step.head<3>()), Eigen::Matrix3d::Zero(), skew(step.tail<3>()), skew(step.head<3>());
  // The sum of bracket^k / (k + 1)!, with enough terms for half a turn.
  Matrix6 sum = Matrix6::Identity();
  for (int k = 26; k > 0; --k) sum = Matrix6::Identity() + bracket * sum / (k + 1);
  return sum;
}

Matrix6 adjoint(const Pose& T) {
  const Eigen::Matrix3d R = T.linear();
  Matrix6 matrix;
  matrix << R, Eigen::Matrix3d::Zero(), skew(T.translation()) * R, R;
  return matrix;
}

double distance_between(const Pose& a, const Pose& b, double radius) {
  const PoseGap gap = gap_between(a, b);
  return gap.translation + gap.rotation * radius;
}

Pose interpolated(const Pose& from, const Pose& to, double share) {
  return from * se3_exp(share * se3_log(from.inverse() * to));
}

Matrix6 carried(const Matrix6& covariance, const Pose& T_b_a) {
  const Matrix6 change = adjoint(T_b_a);
  return change * covariance * change.transpose();
}

double deviation_at(double radius, const Matrix6& covariance) {
  return std::sqrt(radius * radius * covariance.diagonal().head<3>().sum() + covariance.diagonal().tail<3>().sum());
}

Matrix6 isotropic(double angle, double length) {
  return Vector6(angle, angle, angle, length, length, length).cwiseAbs2().asDiagonal();
}

Pose translation_by(const Eigen::Vector3d& offset) {
  Pose T = Pose::Identity();
  T.translation() = offset;
  return T;
}

PoseGap gap_between(const Pose& a, const Pose& b) {
  return {(a.translation() - b.translation()).norm(), so3_log(a.linear().transpose() * b.linear()).norm()};
}

Pose made_rigid(const Pose& T, std::string_view name) {
  const auto refuse = [&](std::string_view cause) {
    throw std::invalid_argument(fmt::format("{} is not a rigid pose: {}", name, cause));
  };
  if (!T.affine().allFinite()) refuse("it holds a number that is not finite");
  Eigen::Matrix3d R = T.linear();
  if (R.determinant() < 0) refuse("it is a reflection");
  // Rounding each entry to two decimals strays by up to 0.018. A scale moves all three lengths the same way.
  const Eigen::Matrix3d stray = R.transpose() * R - Eigen::Matrix3d::Identity();
  if (std::abs(stray.trace()) > 0.045) refuse(fmt::format("it is scaled by {:.4g}", R.norm() / std::sqrt(3.0)));
  if (stray.cwiseAbs().maxCoeff() > 0.02) refuse("its axes are stretched or not at right angles");
  // Newton's iteration for the polar factor squares the error each time.
  for (int round = 0; round < 4; ++round) R = 0.5 * (R + R.inverse().transpose()).eval();
  Pose rigid = translation_by(T.translation());
  rigid.linear() = R;
  return rigid;
}

}  // namespace scanfactor
