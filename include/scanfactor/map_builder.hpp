// Scans with known poses, merged into one cloud for people to look at or to localize in. It is thinned as it grows, so
// its size follows the ground covered and not the number of scans. To match against a growing map, see VoxelMap.
//
//     MapBuilder map(0.1);
//     for (const Cloud& scan : scans) map.add(scan, odometry.track(scan));
//     write_cloud("map.pcd", map.cloud());
#pragma once

#include <optional>
#include <utility>

#include "scanfactor/odometry.hpp"

namespace scanfactor {

class MapBuilder {
 public:
  /// Thinning keeps intensities and colours; a size of 0 keeps every return with every field. A field that some scan
  /// lacks is dropped. Default: half the size at which the first scan is matched.
  explicit MapBuilder(std::optional<double> voxel_size = {});

  void add(const Cloud& scan, const Pose& T_world_scan);
  /// Each point by the pose at its own time. A scan that was not matched is left out.
  void add(const Cloud& scan, const ScanPose& pose);

  /// The map so far.
  Cloud cloud() const&;
  Cloud cloud() &&;

 private:
  void place(const Cloud& scan, const ScanPose& pose);

  std::optional<double> voxel_size_;
  std::optional<std::pair<Cloud, ScanPose>> first_;  ///< It waits for the second, which tells its velocity.
  Cloud map_;
  std::size_t size_when_thinned_ = 0;
};

}  // namespace scanfactor
