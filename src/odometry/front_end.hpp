// What odometry and localization share: everything but where the map comes from.
#pragma once

#include <optional>

#include "odometry/map_matcher.hpp"
#include "odometry/motion_model.hpp"
#include "odometry/scene_scale.hpp"

namespace scanfactor {

/// Takes one scan through the steps below, in their order.
class FrontEnd {
 public:
  FrontEnd(const OdometryOptions& options, const Pose& initial);

  /// Moves on to the scan. False if it has too few points to match.
  bool receive(const Cloud& scan, std::optional<double> stamp);
  /// Empty if too few points are in range.
  std::optional<DeskewedScan> prepare(const Cloud& scan, double spacing);
  /// From the predicted pose, and from more and more guesses while the fit is worse than usual. With `uncertainty`
  /// there is no prediction to believe, and it searches that far at once.
  MapMatch find(DeskewedScan& sweep, const VoxelMap& map, const std::optional<Uncertainty>& uncertainty = {}) const;
  /// Whether the pose is more likely right than the prediction. That asks less than a trusted verdict.
  bool believes(const MapMatch& match) const;
  /// One of these three ends the scan.
  ScanPose accept(const MapMatch& match);
  ScanPose reject(const MapMatch& match);
  ScanPose skip();

  MotionModel& motion() { return motion_; }
  const SceneScale& scale() const { return scale_; }
  /// Scans in a row that were rejected or skipped.
  int scans_lost() const { return scans_lost_; }

 private:
  bool is_as_good_as_usual(const MapMatch& match) const;
  MapMatch settled(DeskewedScan& sweep, const VoxelMap& map, const Pose& start) const;
  double radius_of_doubt(double spacing) const;
  ScanPose coasting(Verdict verdict);
  ScanPose reported(const Pose& T_world_middle, const Verdict& verdict) const;

  OdometryOptions options_;
  MotionModel motion_;
  SceneScale scale_;
  SweepTimes times_;
  double spacing_ = 0;
  std::optional<double> usual_fit_;
  int scans_lost_ = 0;
};

}  // namespace scanfactor
