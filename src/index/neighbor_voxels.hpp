// NDT's DIRECT7 and DIRECT27 neighbourhoods, listed once for each map and not probed for each point.
#pragma once

#include <vector>

#include "index/voxel_table.hpp"

namespace scanfactor {

/// The steps from a cell to those within this squared distance of it, from 0 to 3. No step comes first.
std::vector<Row> cells_around(int squared_reach);

/// For each cell that has occupied voxels around it, their numbers: one look-up then serves for 7 or 27.
struct NeighborVoxels {
  NeighborVoxels(const VoxelTable& occupied, int squared_reach);

  std::size_t memory_bytes() const { return table.memory_bytes() + bytes_in(counts, voxels); }

  VoxelTable table;
  std::size_t stride = 0;
  std::vector<std::int32_t> counts;  ///< By the table's numbers.
  std::vector<std::int32_t> voxels;  ///< `stride` for each number, filled up with VoxelTable::none.
};

}  // namespace scanfactor
