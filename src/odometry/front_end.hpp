// What odometry and localization share: everything but where the map comes from.
#pragma once

#include <optional>

#include "odometry/imu_guide.hpp"
#include "odometry/pose_search.hpp"
#include "odometry/scene_scale.hpp"

namespace scanfactor {

/// Takes one scan through the steps below, in their order.
class FrontEnd {
 public:
  /// A map that `drifts` is one that is made of the scans as they come.
  FrontEnd(const OdometryOptions& options, const Pose& initial, bool map_drifts);

  /// As Odometry::predict().
  void predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance);

  /// The last result again, if the scan is a copy of the last. A duplicated message takes no time and no step.
  std::optional<ScanPose> repeated(const Cloud& scan, std::optional<double> stamp);
  /// Moves on to the scan. False if it has too few points to match.
  bool receive(const Cloud& scan, std::optional<double> stamp);
  /// Empty if too few points are in range.
  std::optional<DeskewedScan> prepare(const Cloud& scan, double spacing);
  /// With `uncertainty` there is no prediction to believe.
  MapMatch find(DeskewedScan& scan, const VoxelMap& map, const std::optional<Uncertainty>& uncertainty = {}) const;

  /// Where the first scan of an odometry is, at the middle of its sweep.
  Pose first_pose() const { return imu_.guides() ? imu_.filter().sensor_pose() : motion_.last(); }
  /// Only the second scan shows how fast the sensor moved during the first. Deskews both by that, and corrects the last
  /// pose, which is the first one's.
  void restart(DeskewedScan& first, DeskewedScan& second, const Pose& T_world_second);

  /// One of these three ends the scan.
  ScanPose accept(const MapMatch& match);
  ScanPose reject(const MapMatch& match);
  ScanPose skip();

  /// After reject(), takes the rejected pose as it is, and makes it the first of a new segment.
  void begin_segment(ScanPose& pose);
  /// Before the scan ends, goes on from here as if it were the first. A pose before it leaves a segment behind.
  void place(const Pose& T_world_sensor);

  MatchSetting setting(const PosePrior& prior) const {
    return {prior, free_axes_, options_.method, usual_.roughness(), motion_.recent()};
  }
  PosePrior predicted() const;
  ImuGuide& imu() { return imu_; }
  /// The turn about the sensor by which the last accept() has found the map to be out of level.
  const std::optional<Eigen::Matrix3d>& map_turn() const { return map_turn_; }
  const FreeAxes& free_axes() const { return free_axes_; }
  MotionModel& motion() { return motion_; }
  const SceneScale& scale() const { return scale_; }
  /// Scans in a row that were rejected or skipped.
  int scans_lost() const { return scans_lost_; }

 private:
  struct Prediction {
    Pose T_world_sensor;
    std::optional<Matrix6> covariance;
  };

  void expect_by_imu();
  std::optional<DeskewedScan::Guide> guide() const;
  ImuGuide::Match for_imu(const MapMatch& match) const;
  void lock_if_planar(const DeskewedScan& scan);
  ScanPose coasting(Verdict verdict);
  /// `covariance` is of the pose given the map.
  ScanPose reported(const Pose& T_world_middle, const Verdict& verdict, const Matrix6& covariance);

  OdometryOptions options_;
  Pose initial_;
  FreeAxes free_axes_;
  MotionModel motion_;
  SceneScale scale_;
  ImuGuide imu_;
  std::optional<Pose> unaided_;  ///< What the motion so far predicts for the present scan, once an IMU has come.
  std::optional<Eigen::Matrix3d> map_turn_;
  std::optional<Prediction> prediction_;  ///< For the next scan.
  std::vector<Eigen::Vector3d> fingerprint_;
  SweepTimes times_;
  double max_range_ = 0;
  double spacing_ = 0;
  UsualMatch usual_;
  int scans_lost_ = 0;
  int segment_ = 0;
  std::optional<ScanPose> last_;
  Matrix6 last_covariance_ = Matrix6::Zero();
};

}  // namespace scanfactor
