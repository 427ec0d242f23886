// The IMU's part in a scan: it predicts the pose, gives the shape of the sweep, and is corrected by the match. It does
// so only while it predicts better than the scans' own motion does. Otherwise the filter runs on beside the matching,
// and takes over again once it agrees.
#pragma once

#include "imu/inertial_filter.hpp"
#include "imu/sweep_path.hpp"
#include "odometry/sweep_times.hpp"

namespace scanfactor {

class ImuGuide {
 public:
  ImuGuide(const ImuOptions& options, bool map_drifts)
      : options_(options), map_drifts_(map_drifts), samples_(options) {}

  void add(const ImuSample& sample) { samples_.add(sample); }
  std::optional<Pose> pose_at(double stamp) const;

  /// Moves on to the middle of a scan. `first_pose` is given until some scan has been matched.
  void advance(const SweepTimes& times, std::optional<double> stamp, const std::optional<Pose>& first_pose);
  /// Starts anew from the first scan, which moved with this velocity, and comes to the present one again. Returns the
  /// first one's pose at its middle, and its path.
  std::pair<Pose, SweepPath> restart(const Eigen::Vector3d& velocity);

  ImuStatus status() const { return status_; }
  bool guides() const { return status_ == ImuStatus::used || status_ == ImuStatus::saturated; }
  /// Only while it guides.
  const InertialFilter& filter() const { return *filter_; }
  /// The sensor's poses by their seconds from the middle of the sweep, relative to the pose there.
  SweepPath path() const;

  /// A match as the filter needs it.
  struct Match {
    Pose T_world_sensor;
    Matrix6 information;
    std::vector<Vector6> blind_steps;
    /// What the scans' motion alone had predicted, if it could.
    std::optional<Pose> unaided;
    Eigen::Vector3d velocity;  ///< By the scans alone, along the world's axes.
    double spacing;
  };
  /// Returns the turn about the sensor that sets the map level. The first match of all only places the filter.
  Eigen::Matrix3d update(const Match& match, bool is_first);
  /// The scan fits nowhere near the prediction.
  void note_failure();
  /// The failures went on until a new map was begun, so the IMU must prove itself again.
  void begin_map();

  struct Outcome {
    Pose T_middle_sensor;  ///< To the instant for which the pose is reported.
    InertialState state;
    Matrix6 step_covariance;
  };
  /// Ends a scan that it guided.
  Outcome outcome();

 private:
  void compare(const Match& match);
  double reported_stamp() const { return middle_ + times_.reported - times_.middle; }

  ImuOptions options_;
  bool map_drifts_;
  ImuBuffer samples_;
  std::optional<InertialFilter> filter_;
  std::optional<InertialFilter> lapsed_;  ///< The one that a gap in the samples ended.
  ImuStatus status_ = ImuStatus::absent;
  bool is_covered_ = false;
  SweepTimes times_, first_times_;
  double middle_ = 0;  ///< Of the present scan, on the samples' clock.
  std::optional<InertialFilter::Start> first_;
  int updates_ = 0;
  /// Running means of the squared errors of the two predictions, in spacings.
  double own_error_ = 0, unaided_error_ = 0;
  bool has_proved_itself_ = false;
};

}  // namespace scanfactor
