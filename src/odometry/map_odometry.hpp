// Odometry against a local map that it keeps itself: what Odometry and Slam share.
#pragma once

#include <deque>

#include "odometry/tracker.hpp"

namespace scanfactor {

class MapOdometry : public Tracker {
 public:
  /// What the map keeps.
  enum class Memory {
    nearby,  ///< All that is in range, so that a short loop meets its own start.
    recent,  ///< Only the last stretch. Poses then never jump onto an older part, and loops are left to the caller.
  };

  /// A scan that went into the map.
  struct Keyframe {
    Scan scan;
    Pose T_world_scan;
    double radius;  ///< The median range.
  };

  MapOdometry(const OdometryOptions& options, const Pose& initial, Memory memory, const Tuning& tuning = {})
      : Tracker(options, initial, std::nullopt, tuning), memory_(memory) {}

  ScanPose track(const Cloud& cloud, std::optional<double> stamp) {
    keyframe_.reset();
    return Tracker::track(cloud, stamp);
  }
  /// What the last track() added to the map. A first scan that is skewed waits for the second.
  const std::optional<Keyframe>& keyframe() const { return keyframe_; }

 private:
  void suit_map_to_scene(const Eigen::Vector3d& position) override;
  ScanPose locate(const Cloud& cloud, DeskewedScan& scan) override;
  ScanPose begin_with(const DeskewedScan& scan);
  ScanPose give_up(const Verdict& verdict, const DeskewedScan& scan);
  ScanPose begin_anew(const MapMatch& match, const DeskewedScan& scan);
  void start_map(const DeskewedScan& scan, const Pose& T_world_sensor);
  bool has_changed_floors(const DeskewedScan& scan, const ScanPose& pose);
  bool adds_to_map(const DeskewedScan& scan, const ScanPose& pose);
  void insert(const DeskewedScan& scan, const Pose& T_world_sensor);
  void crop_map();

  Memory memory_;
  std::optional<Keyframe> keyframe_;
  Pose inserted_at_ = Pose::Identity();  ///< The last scan in the map.
  std::deque<double> travelled_;         ///< Up to each scan in the map, while that is recent.
  Eigen::Vector3d cropped_at_ = Eigen::Vector3d::Zero();
  std::optional<Eigen::Vector3d> enclosed_at_;  ///< Where the scans began to show no more than a lift would.
  std::optional<DeskewedScan> first_scan_;
  int weak_scans_ = 0;  ///< In a row.
};

}  // namespace scanfactor
