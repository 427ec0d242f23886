#include "registration/local/free_axes.hpp"

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// The axes of roll, pitch and yaw in the target's frame; its own axes if no angle is locked, which have no gimbal
/// lock.
Eigen::Matrix3d turning_axes(const Pose& T, const std::array<bool, 6>& locked) {
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();
  if (locked[0] || locked[1] || locked[2]) {
    const double yaw = std::atan2(T(1, 0), T(0, 0));
    axes.col(0) = T.linear().col(0);
    axes.col(1) << -std::sin(yaw), std::cos(yaw), 0;
  }
  return axes;
}

}  // namespace

FreeAxes::FreeAxes(const LockedAxes& locked, const Eigen::Vector3d& anchor, const Eigen::Matrix3d& R_axes_target)
    : locked_{locked.roll, locked.pitch, locked.yaw, locked.x, locked.y, locked.z}, anchor_(anchor) {
  T_axes_target_.linear() = R_axes_target;
}

Matrix6 FreeAxes::basis(const Pose& T_target_source) const {
  Matrix6 steps = Matrix6::Identity();
  if (is_unlocked()) return steps;
  const Pose T = T_axes_target_ * T_target_source;
  const Eigen::Matrix3d axes = turning_axes(T, locked_);
  const Eigen::Matrix3d anchor_motion = -skew(T.linear() * anchor_) * axes;
  steps.topLeftCorner<3, 3>() = axes;
  for (int k = 0; k < 3; ++k) {
    if (locked_[3 + k]) steps.block<1, 3>(3 + k, 0) = -anchor_motion.row(k);
  }
  for (int k = 0; k < 6; ++k) {
    if (locked_[k]) steps.col(k).setZero();
  }
  steps.topRows<3>() = T.linear().transpose() * steps.topRows<3>();
  steps.bottomRows<3>() = T.linear().transpose() * steps.bottomRows<3>();
  return steps;
}

Pose FreeAxes::moved(const Pose& T_target_source, const Vector6& coordinates) const {
  if (is_unlocked()) return T_target_source * se3_exp(coordinates);
  const Pose T = T_axes_target_ * T_target_source;
  const Eigen::Matrix3d axes = turning_axes(T, locked_);
  Pose result = T;
  for (int k = 0; k < 3; ++k) {
    if (!locked_[k]) result.linear() = so3_exp(coordinates[k] * axes.col(k)) * result.linear();
  }
  const Eigen::Vector3d anchor_back = (T.linear() - result.linear()) * anchor_;
  for (int k = 0; k < 3; ++k) result.translation()[k] += locked_[3 + k] ? anchor_back[k] : coordinates[3 + k];
  return T_axes_target_.inverse() * result;
}

Pose FreeAxes::nearest(const Pose& from, const Pose& wanted) const {
  if (is_unlocked()) return wanted;
  Pose T = from;
  // About one free axis a single round is exact. Two do not commute, and take a few.
  for (int round = 0; round < 5; ++round) {
    const Eigen::Matrix3d axes = basis(T).topLeftCorner<3, 3>();
    const Eigen::Matrix3d gram = axes.transpose() * axes + 1e-12 * Eigen::Matrix3d::Identity();
    Vector6 coordinates = Vector6::Zero();
    coordinates.head<3>() = gram.inverse() * axes.transpose() * so3_log(T.linear().transpose() * wanted.linear());
    T = moved(T, coordinates);
  }
  return moved(T, (Vector6() << 0, 0, 0, T_axes_target_.linear() * (wanted * anchor_ - T * anchor_)).finished());
}

}  // namespace scanfactor
