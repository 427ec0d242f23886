// What is believed of the sensor's motion: one Estimator, or two while two poses score alike. Each is moved on to the
// next scan by every source of motion that there is, and the scan decides among those predictions. So an IMU that is
// mounted otherwise, wheels that slip and a clock that jumps all lose in the same way (Blom and Bar-Shalom 1988).
#pragma once

#include <array>
#include <optional>

#include "odometry/motion_model.hpp"
#include "odometry/pose_prior.hpp"
#include "odometry/scan_clock.hpp"
#include "registration/local/free_axes.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor {

/// The motion model goes by the stamps, or by the count of scans. A jolt is a step that owes little to those before.
enum class MotionSource { imu, caller, stamps, count, jolt };

/// For the middle of the present sweep.
struct Prediction {
  MotionSource source;
  Estimator estimator;
  PosePrior prior;
  double log_weight;  ///< 0 for the likeliest.
  Pose last_pose;
  Vector6 carried_on;  ///< The step at the twist so far.
  bool is_clipped = false;
};

/// A pose that the scan fits, and the prediction that explains it best.
struct Explanation {
  std::size_t prediction = 0;
  PoseMeasurement measurement;
  double log_posterior = 0;  ///< The log-likelihood plus the log-prior.
};

class Belief {
 public:
  /// The first scan's pose has the covariance `uncertainty`.
  Belief(const Estimator::Model& model, const Pose& initial, const Matrix6& uncertainty = Matrix6::Zero());

  void add_imu(const ImuSample& sample) { samples_.add(sample); }
  /// As Odometry::predict().
  void expect(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance);
  void forget_expected() { expected_.reset(); }
  std::optional<Pose> pose_at(double stamp) const;

  /// Moves on to the next scan.
  void advance(const SweepTimes& times, std::optional<double> stamp, double voxel_size, const FreeAxes& free_axes);
  /// The likeliest is first.
  const std::vector<Prediction>& predictions() const { return predictions_; }
  /// The sweep by that prediction, if the scan has this pose.
  SweepPath path(std::size_t prediction, const Pose& T_world_sensor) const;

  /// Takes the best explanation, and any that is to be carried on beside it.
  MapCorrection update(const std::vector<Explanation>& explanations);
  /// The scan fits nowhere near the predictions.
  void note_failure();
  /// Takes the likeliest prediction as exact, for a map that begins there.
  void anchor();
  /// Axes have been locked, before the first anchor(). So the map must not tilt or rise.
  void hold_map();
  /// Forgets all motion so far. The twist is empty if it is not known.
  void place(const Pose& T_world_sensor, const std::optional<Vector6>& twist);
  /// Only the second scan shows how fast the sensor moved during the first. Predicts the second again from that
  /// velocity, and gives the first one's estimate and path.
  std::pair<Pose, SweepPath> smooth_first_scan(const Explanation& second);

  bool is_placed() const { return is_placed_; }
  bool has_velocity() const { return has_velocity_; }
  /// The pose at the middle of the present sweep.
  Pose pose() const;
  /// Ends the scan: sets the pose, velocity, step covariance and what the IMU says. Returns `T_middle_sensor`.
  Pose report(ScanPose& pose);
  const ScanClock& clock() const { return clock_; }

 private:
  struct Hypothesis {
    Estimator estimator;
    double log_weight = 0;
  };
  struct Expected {
    Pose T_world_sensor;
    std::optional<Matrix6> covariance;
  };
  struct Sweep {
    SweepTimes times;
    double middle = 0;  ///< On the samples' clock.
    bool is_covered = false;
  };

  Estimator started(const Pose& T_world_sensor, const Vector6& twist, const Sweep& sweep, double lead,
                    bool by_imu) const;
  /// `skipped` are seconds that have passed since `before_`, beside the last interval.
  void predict(double skipped = 0);
  void add_prediction(MotionSource source, const Hypothesis& parent, const Estimator& moved, double log_odds,
                      const Vector6& carried_on, bool is_clipped = false);
  void learn_from(const Explanation& chosen, const Pose& T_map_sensor);
  double odds_for(MotionSource source) const;
  const Estimator& best() const { return hypotheses_[0].estimator; }
  const Tuning& tuning() const { return *model_.tuning; }

  Estimator::Model model_;
  Pose initial_;
  Matrix6 uncertainty_;
  ImuBuffer samples_;
  ScanClock clock_;
  MotionModel motion_;
  StepNoise callers_noise_;
  /// For the IMU and the caller, how much more the scans have lately surprised them than the motion model.
  std::array<double, 2> excess_surprise_ = {};
  double odds_for_count_ = 0;    ///< What the count has won over the stamps, as it does for keyframes.
  bool imu_has_helped_ = false;  ///< It has at some time predicted clearly better than the motion model.

  std::vector<Hypothesis> before_, hypotheses_;  ///< At the last scan and at this one. The likeliest is first.
  std::vector<Prediction> predictions_;
  std::optional<Expected> expected_;
  std::optional<UncertainStep> callers_step_;
  Sweep sweep_, first_sweep_;
  std::optional<double> stamp_;  ///< As it was given.
  double seconds_since_first_ = 0;
  int scans_unplaced_ = 0;
  double voxel_size_ = 1;
  FreeAxes free_axes_ = FreeAxes();
  ImuStatus imu_status_ = ImuStatus::absent;
  bool is_placed_ = false, has_velocity_ = false, can_learn_ = false, was_updated_ = false;
};

}  // namespace scanfactor
