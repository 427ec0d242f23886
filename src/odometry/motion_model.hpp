// How the sensor's next step follows from its last. A car keeps its speed and a hand does not, and a car's pitch swings
// back while its yaw goes on. So each axis is an autoregressive process, whose factor and noise are learnt on the way.
#pragma once

#include "odometry/estimator.hpp"

namespace scanfactor {

/// How far some prediction of a step has lately erred.
class StepNoise {
 public:
  explicit StepNoise(const Tuning& tuning) : tuning_(&tuning) {}

  void add(const Vector6& error);
  Matrix6 covariance(double voxel_size) const;

 private:
  const Tuning* tuning_;
  Vector6 squares_ = Vector6::Zero();
  double count_ = 0;
};

class MotionModel {
 public:
  explicit MotionModel(const Tuning& tuning) : tuning_(&tuning), noise_(tuning) {}

  /// `carried_on` is the step at the twist so far, which takes as long as `scans` usual steps.
  UncertainStep step_after(const Vector6& carried_on, double scans, double voxel_size) const;
  void learn(const Vector6& carried_on, const Vector6& step);

 private:
  Vector6 persistence() const;

  const Tuning* tuning_;
  StepNoise noise_;
  Vector6 products_ = Vector6::Zero(), squares_ = Vector6::Zero();  ///< The sums of a regression through the origin.
};

}  // namespace scanfactor
