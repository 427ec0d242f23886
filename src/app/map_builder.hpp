#pragma once

#include <optional>
#include <utility>

#include "scanfactor/odometry.hpp"

namespace scanfactor::app {

/// Gathers tracked scans into one thinned cloud, whose size follows the ground covered and not the number of scans.
class MapBuilder {
 public:
  /// Default: half the size to which the first scan was thinned.
  explicit MapBuilder(std::optional<double> voxel_size) : voxel_size_(voxel_size) {}

  /// A scan that was not matched is left out.
  void add(const Cloud& scan, const ScanPose& pose);
  Cloud finish();

 private:
  void place(const Cloud& scan, const ScanPose& pose);

  std::optional<double> voxel_size_;
  std::optional<std::pair<Cloud, ScanPose>> first_;  ///< It waits for the second, which tells its velocity.
  Cloud map_;
  std::size_t size_when_thinned_ = 0;
};

}  // namespace scanfactor::app
