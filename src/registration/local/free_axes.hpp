// Locked axes, as a choice of coordinates. Unlike a stiff prior, that keeps them exactly and spoils no conditioning.
#pragma once

#include <array>

#include "scanfactor/solver.hpp"

namespace scanfactor {

/// The ways in which a pose may move while its locked axes stay exactly as they are.
class FreeAxes {
 public:
  /// The locks fix the place of `anchor`, a point of the source. `R_axes_target` turns the target's frame into the one
  /// whose axes they name.
  explicit FreeAxes(const LockedAxes& locked = {}, const Eigen::Vector3d& anchor = Eigen::Vector3d::Zero(),
                    const Eigen::Matrix3d& R_axes_target = Eigen::Matrix3d::Identity());

  /// Column k is the step at T of one unit of coordinate k. A locked coordinate has zeros.
  Matrix6 basis(const Pose& T) const;
  Pose moved(const Pose& T, const Vector6& coordinates) const;
  /// The pose nearest to `wanted` among those that `from` can move to.
  Pose nearest(const Pose& from, const Pose& wanted) const;
  bool is_unlocked() const { return locked_ == std::array<bool, 6>{}; }
  bool is_locked(int coordinate) const { return locked_[coordinate]; }

 private:
  std::array<bool, 6> locked_;  ///< Roll, pitch, yaw, x, y, z.
  Eigen::Vector3d anchor_;
  Pose T_axes_target_ = Pose::Identity();
};

}  // namespace scanfactor
