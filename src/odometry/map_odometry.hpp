// Odometry against a local map that it keeps itself: what Odometry and Slam share.
#pragma once

#include <deque>

#include "odometry/front_end.hpp"

namespace scanfactor {

class MapOdometry {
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

  MapOdometry(const OdometryOptions& options, const Pose& initial, Memory memory)
      : front_end_(options, initial, true), memory_(memory), map_(options.voxel_size.value_or(1)) {}

  ScanPose track(const Cloud& cloud, std::optional<double> stamp);

  FrontEnd& front_end() { return front_end_; }
  const VoxelMap& map() const { return map_; }
  /// What the last track() added to the map. A first scan that is skewed waits for the second.
  const std::optional<Keyframe>& keyframe() const { return keyframe_; }

 private:
  ScanPose begin_with(DeskewedScan scan);
  MapMatch with_first_scans_deskewed(const MapMatch& match, DeskewedScan& second);
  ScanPose give_up(const MapMatch& match, const DeskewedScan& scan);
  void start_map(const DeskewedScan& scan, const Pose& T_world_sensor);
  bool adds_to_map(const DeskewedScan& scan, const MapMatch& match) const;
  void insert(const DeskewedScan& scan, const Pose& T_world_sensor);
  void crop_map();
  void suit_map_to(double spacing);

  FrontEnd front_end_;
  Memory memory_;
  VoxelMap map_;
  std::optional<Keyframe> keyframe_;
  Pose inserted_at_ = Pose::Identity();  ///< The last scan in the map.
  std::deque<double> travelled_;         ///< Up to each scan in the map, while that is recent.
  Eigen::Vector3d cropped_at_ = Eigen::Vector3d::Zero();
  std::optional<DeskewedScan> first_scan_;
};

}  // namespace scanfactor
