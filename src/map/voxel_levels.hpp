// What a VoxelMap holds: Gaussians in voxels of several sizes. Odometry matches against these directly, from coarse to
// fine, so that it never has to index the whole map.
#pragma once

#include <vector>

#include "index/voxel_bricks.hpp"
#include "scan/scan_data.hpp"
#include "scanfactor/voxel_map.hpp"

namespace scanfactor {

/// Voxels of one size. The arrays are indexed by the table's numbers, and hold running means: adding a point touches
/// its own voxel and nothing else.
struct MapLevel {
  explicit MapLevel(double size) : resolution(size), table(size) {}

  double resolution;
  VoxelBricks table;
  std::vector<Row> means = std::vector<Row>(1);  ///< `w` is the weight gathered so far, and 0 only for none.
  /// At the finest level the mean of n n' over the points' normals; at the others the spread of the points.
  std::vector<SymmetricRows> shapes = std::vector<SymmetricRows>(1);
  std::vector<std::uint32_t> last_insertions = std::vector<std::uint32_t>(1);  ///< Counted from 1.
};

class VoxelLevels {
 public:
  /// The finest voxels are one spacing wide, and each level doubles that.
  static constexpr int levels = 5;

  explicit VoxelLevels(double spacing);
  static const VoxelLevels& of(const VoxelMap& map);
  static VoxelLevels& changing(VoxelMap& map);

  /// The pose is that of the scan's origin.
  void add(const ScanData& scan, const Pose& T_world_scan);
  /// Drops the voxels that lie wholly outside this ball, and moves the origin to its middle.
  void keep_around(const Eigen::Vector3d& centre, double radius);
  /// Drops the voxels that none of the last `insertions` calls of add() touched.
  void keep_latest(std::size_t insertions);

  /// Changes the voxel size. Voxels that come to share a cell are merged, and none is split.
  void resize(double spacing);
  /// Moves the whole map. No voxel changes, only the frame of the floats.
  void move(const Pose& T_new_old);

  const MapLevel& level(int level) const { return levels_[level]; }
  double spacing() const { return levels_[0].resolution; }
  /// Where the map's floats count from, and along which axes.
  const Eigen::Vector3d& origin() const { return origin_; }
  const Eigen::Matrix3d& axes() const { return axes_; }
  /// A pose in the world as one in the frame of the map's floats.
  Pose relative(const Pose& T_world_x) const;
  std::size_t memory_bytes() const;

 private:
  bool is_empty() const { return levels_.back().table.size() == 0 && levels_[0].table.size() == 0; }

  Eigen::Vector3d origin_ = Eigen::Vector3d::Zero();
  Eigen::Matrix3d axes_ = Eigen::Matrix3d::Identity();
  std::uint32_t insertions_ = 0;
  std::vector<MapLevel> levels_;
};

}  // namespace scanfactor
