// The surroundings of a moving sensor, as Gaussians in voxels of several sizes.
#pragma once

#include <vector>

#include "index/voxel_table.hpp"
#include "scan/scan_data.hpp"

namespace scanfactor {

/// Voxels of one size. The arrays are indexed by the table's numbers, and hold running means: adding a point touches
/// its own voxel and nothing else.
struct MapLevel {
  explicit MapLevel(double size) : resolution(size), table(size) {}

  double resolution;
  VoxelTable table;
  std::vector<Row> means = std::vector<Row>(1);  ///< `w` is the weight gathered so far.
  /// At the finest level the mean of n n' over the points' normals; at the others the spread of the points.
  std::vector<SymmetricRows> shapes = std::vector<SymmetricRows>(1);
};

class LocalMap {
 public:
  /// The finest voxels are one spacing wide, and each level doubles that.
  static constexpr int levels = 5;

  /// An empty map around `centre`.
  LocalMap(double spacing, const Eigen::Vector3d& centre);

  /// The pose is that of the scan's origin.
  void add(const ScanData& scan, const Pose& T_world_scan);
  /// Drops the voxels that lie wholly outside this ball, and moves the origin to its middle.
  void keep_around(const Eigen::Vector3d& centre, double radius);

  const MapLevel& level(int level) const { return levels_[level]; }
  double spacing() const { return levels_[0].resolution; }
  /// The centre that it was last given.
  const Eigen::Vector3d& centre() const { return centre_; }
  /// A pose in the world as one in the frame of the map's floats.
  Pose relative(const Pose& T_world_x) const;
  std::size_t memory_bytes() const;

 private:
  Eigen::Vector3d centre_;
  Eigen::Vector3d origin_;
  std::vector<MapLevel> levels_;
};

}  // namespace scanfactor
