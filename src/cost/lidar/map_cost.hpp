// Scan-to-map matching against a VoxelMap's own voxels. It needs no k-d tree, which would be stale after each scan.
#pragma once

#include <memory>

#include "cost/lidar/range_weights.hpp"
#include "map/voxel_levels.hpp"
#include "scanfactor/cost.hpp"

namespace scanfactor {

/// All but the first are for the finest level.
struct MapCostOptions {
  /// A voxel counts half if its points weigh this much. One weighs about 1, unless its normal is unclear.
  double half_weight = 0;
  RangeWeights weights = {};
  /// The distance from a surface at which the kernel sets in, in voxels.
  double kernel_scale = 0.3;
  /// Beyond the weights' radius that distance grows with the range, up to this many times.
  double widening = 1;
  /// A point weighs as much as its normal is clear, but no less than this.
  double least_weight = 1;
};

/// The cost of `T_world_scan` at one level of the map: VGICP at the finest, and the distance to the voxels' own
/// Gaussians at the others. It is 0 where no point meets the map, and each match lowers it. It refers to both, and
/// lasts until the map changes.
std::shared_ptr<const Cost> make_map_cost(const VoxelLevels& map, int level, const ScanData& scan,
                                          const MapCostOptions& options = {});

/// The voxel that each of a scan's points meets, in the frame of the map's floats.
struct Counterparts {
  std::vector<Row> points, normals;   ///< In the scan's order, and then an entry for none().
  std::vector<std::int32_t> matches;  ///< Each point's own index, or none().

  std::int32_t none() const { return static_cast<std::int32_t>(matches.size()); }
};

Counterparts counterparts_of(const ScanData& scan, const Pose& T_world_scan, const VoxelLevels& map);

}  // namespace scanfactor
