// The prediction from which a scan is matched, and the velocity by which it is deskewed. No one rule suits all
// recordings: a car keeps its velocity, keyframes keep their step whatever their stamps, and a hand keeps neither. So
// several predictors run side by side, and the one that has lately erred least is used, with that error as its
// deviation.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "odometry/pose_prior.hpp"
#include "odometry/scan_clock.hpp"

namespace scanfactor {

/// Its poses are for the middle of a sweep.
class MotionModel {
 public:
  explicit MotionModel(const Pose& initial) : last_(initial), recent_{initial} {}

  /// Moves the clock on to the next scan.
  void advance(const SweepTimes& times, std::optional<double> stamp);
  /// Takes the caller's prediction for the present scan.
  void expect(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance);
  /// Takes the present scan's pose.
  void update(const Pose& T_world_sensor);
  /// Forgets all motion so far, and takes this as the initial pose.
  void place(const Pose& T_world_sensor);
  /// Corrects the last pose, and takes a velocity that was found some other way.
  void restart(const Pose& last, const Vector6& velocity);

  /// `spacing` is the scale of the scene, for the deviations that are not yet known.
  PosePrior predicted(double spacing) const;
  /// The poses of the other predictors that have lately done about as well.
  std::vector<Pose> alternatives() const;
  /// The last pose that was taken, or the initial one.
  const Pose& last() const { return last_; }
  /// The last few, the latest last.
  const std::vector<Pose>& recent() const { return recent_; }
  bool has_velocity() const { return has_velocity_; }
  /// Whether the present scan is later than the model extrapolates, and nobody else has predicted its pose.
  bool has_run_out() const;
  /// For each second.
  const Vector6& velocity() const { return velocity_; }
  /// What the velocity would be if the present scan had this pose.
  Vector6 velocity_to(const Pose& T_world_sensor) const;
  /// The number of poses taken.
  std::size_t updates() const { return updates_; }
  const ScanClock& clock() const { return clock_; }

 private:
  enum Predictor { given, same_velocity, same_step, mean_step, standstill, predictors };

  /// A running mean of a predictor's squared errors, in rotation and in translation.
  struct Record {
    std::array<double, 2> squares = {};
    int count = 0;
  };

  Vector6 step_by(int predictor) const;
  /// `part` is 0 for rotation and 1 for translation.
  int best_predictor(int part) const;
  Vector6 best_step() const;
  double duration_of(const Vector6& step) const;

  ScanClock clock_;
  Pose last_;
  std::vector<Pose> recent_;
  std::size_t updates_ = 0;
  bool has_velocity_ = false;
  Vector6 velocity_ = Vector6::Zero();
  double measured_over_ = 0;
  Vector6 last_step_ = Vector6::Zero(), mean_step_ = Vector6::Zero();  ///< For each scan.
  std::optional<Pose> given_;
  std::optional<Matrix6> given_covariance_;
  std::array<Record, predictors> records_;
};

}  // namespace scanfactor
