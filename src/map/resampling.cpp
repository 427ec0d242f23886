#include "map/resampling.hpp"

#include <algorithm>

namespace scanfactor {

VoxelMap resampled(const VoxelMap& map, double voxel_size) {
  constexpr double most_points_across = 4;  // More would take long, and a voxel says little of its far corners.
  const int across = static_cast<int>(std::min(std::ceil(map.voxel_size() / voxel_size), most_points_across));
  const Scan voxels = map.scan();
  Cloud patches;
  for (std::size_t i = 0; i < voxels.size(); ++i) {
    const Eigen::Vector3d normal = voxels.normals()[i].cast<double>();
    const Eigen::Vector3d u = map.voxel_size() / across * normal.unitOrthogonal(), v = normal.cross(u);
    for (int k = 0; k < across * across; ++k) {
      const int row = k / across, column = k % across;
      patches.points.emplace_back(voxels.points()[i] + (row - (across - 1) / 2.0) * u +
                                  (column - (across - 1) / 2.0) * v);
      patches.normals.push_back(voxels.normals()[i]);
    }
  }
  VoxelMap result(voxel_size);
  result.insert(Scan(patches, {voxel_size}), Pose::Identity());
  return result;
}

}  // namespace scanfactor
