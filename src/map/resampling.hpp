// A map at another voxel size, for when the scene changes its scale. Starting afresh would lose all that was seen.
#pragma once

#include "scanfactor/voxel_map.hpp"

namespace scanfactor {

/// Each old voxel goes into the new map as a patch of its surface, so that smaller voxels are filled too.
VoxelMap resampled(const VoxelMap& map, double voxel_size);

}  // namespace scanfactor
