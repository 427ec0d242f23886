// Scan-to-map matching against a VoxelMap's own voxels. It needs no k-d tree, which would be stale after each scan.
#pragma once

#include <memory>

#include "map/voxel_levels.hpp"
#include "scanfactor/cost.hpp"

namespace scanfactor {

/// The cost of `T_world_scan` at one level of the map: VGICP at the finest, and the distance to the voxels' own
/// Gaussians, which needs no normals, at the others. It refers to both, and lasts until the map changes.
std::shared_ptr<const Cost> make_map_cost(const VoxelLevels& map, int level, const ScanData& scan);

/// The voxels that the scan's points meet, as points with normals in the frame of the map's floats.
Cloud surface_met_by(const ScanData& scan, const Pose& T_world_scan, const VoxelLevels& map);

}  // namespace scanfactor
