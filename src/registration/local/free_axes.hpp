// Locked axes, as a choice of coordinates. Unlike a stiff prior, that keeps them exactly and spoils no conditioning.
#pragma once

#include <array>

#include "scanfactor/solver.hpp"

namespace scanfactor {

/// The ways in which a pose may move while its locked axes stay exactly as they are.
class FreeAxes {
 public:
  /// The locks hold the place of `anchor`, a point of the source.
  explicit FreeAxes(const LockedAxes& locked = {}, const Eigen::Vector3d& anchor = Eigen::Vector3d::Zero());

  /// Column k is the step at T of one unit of coordinate k. A locked coordinate has zeros.
  Matrix6 basis(const Pose& T) const;
  Pose moved(const Pose& T, const Vector6& coordinates) const;
  bool is_unlocked() const { return locked_ == std::array<bool, 6>{}; }
  bool is_locked(int coordinate) const { return locked_[coordinate]; }

 private:
  std::array<bool, 6> locked_;  ///< Roll, pitch, yaw, x, y, z.
  Eigen::Vector3d anchor_;
};

}  // namespace scanfactor
