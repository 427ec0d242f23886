#include "index/neighbor_voxels.hpp"

namespace scanfactor {

std::vector<Row> cells_around(int squared_reach) {
  std::vector<Row> steps;
  for (const int x : {0, -1, 1}) {
    for (const int y : {0, -1, 1}) {
      for (const int z : {0, -1, 1}) {
        if (x * x + y * y + z * z > squared_reach) continue;
        steps.push_back({static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)});
      }
    }
  }
  return steps;
}

NeighborVoxels::NeighborVoxels(const VoxelTable& occupied, int squared_reach)
    : table(1.0 / occupied.cells_per_length(), 3 * occupied.size()) {
  const std::vector<Row> steps = cells_around(squared_reach);
  stride = steps.size();
  std::vector<std::int32_t> numbers;
  numbers.reserve(stride * occupied.size());
  for (const Row& step : steps) {
    for (std::size_t voxel = 1; voxel <= occupied.size(); ++voxel) {
      const Row& cell = occupied.cells()[voxel];
      numbers.push_back(table.insert({cell.x - step.x, cell.y - step.y, cell.z - step.z}));
    }
  }
  counts.resize(table.size() + 1);
  voxels.resize(counts.size() * stride);
  for (auto number = numbers.begin(); number != numbers.end();) {
    for (std::size_t voxel = 1; voxel <= occupied.size(); ++voxel, ++number) {
      voxels[*number * stride + counts[*number]++] = static_cast<std::int32_t>(voxel);
    }
  }
}

}  // namespace scanfactor
