// The prediction from which a scan is matched, and the velocity by which it is deskewed.
#pragma once

#include <optional>

#include "odometry/deskewed_scan.hpp"

namespace scanfactor {

/// Constant velocity, over uneven steps and lost scans. Its poses are for the middle of a sweep.
class MotionModel {
 public:
  explicit MotionModel(const Pose& initial) : last_(initial) {}

  /// Moves the clock on to the next scan.
  void advance(const SweepTimes& times, std::optional<double> stamp);
  /// Takes the present scan's pose.
  void update(const Pose& T_world_sensor);
  /// Corrects the last pose, and takes a velocity that was found some other way.
  void restart(const Pose& last, const Vector6& velocity);

  Pose predicted() const;
  /// The last pose that was taken, or the initial one.
  const Pose& last() const { return last_; }
  bool has_velocity() const { return has_velocity_; }
  /// For each unit of the points' time.
  const Vector6& velocity() const { return velocity_; }
  /// What the velocity would be if the present scan had this pose.
  Vector6 velocity_to(const Pose& T_world_sensor) const;
  /// The number of poses taken.
  std::size_t updates() const { return updates_; }

 private:
  double interval_before(std::optional<double> stamp) const;

  Pose last_;
  Vector6 velocity_ = Vector6::Zero();
  bool has_velocity_ = false;
  std::size_t updates_ = 0;
  std::optional<double> stamp_;  ///< Of the present scan, if it is known or follows from those before.
  double interval_ = 0;          ///< Between the present scan and the one before.
  double longest_span_ = 0;
  double lead_ = 0;     ///< From the present scan's stamp to the middle of its sweep.
  double elapsed_ = 0;  ///< From the last pose to the present scan.
  double measured_over_ = 0;
};

}  // namespace scanfactor
