// Many scans as one map that grows and forgets, for matching each new scan against those before it. As in VGICP (Koide
// et al. 2021) a voxel holds the mean of its points and of their normals, so an insertion touches no other voxel.
//
//     VoxelMap map(0.5);
//     map.insert(first, Pose::Identity());
//     const Pose T_world_next = align(map.scan(), next, guess).T_target_source;
//     map.insert(next, T_world_next);
//     map.forget_beyond(T_world_next.translation(), 100);
#pragma once

#include <memory>

#include "scanfactor/scan.hpp"

namespace scanfactor {

class VoxelLevels;

/// Threads may read one at once, but a change needs it alone. Coordinates are floats from the first scan's place, or
/// from the last centre given to forget_beyond(): far from there they lose a part in ten million of that distance.
class VoxelMap {
 public:
  /// Throws std::invalid_argument unless `voxel_size` is above 0.
  explicit VoxelMap(double voxel_size);
  VoxelMap(const VoxelMap& other);
  VoxelMap& operator=(const VoxelMap& other);
  VoxelMap(VoxelMap&& other) noexcept;
  VoxelMap& operator=(VoxelMap&& other) noexcept;
  ~VoxelMap();

  /// A voxel stops changing once about 100 points have met in it, or the map would creep along with a still sensor's
  /// errors. Throws std::invalid_argument for a pose that is not rigid.
  void insert(const Scan& scan, const Pose& T_world_scan);
  /// Drops the voxels that lie wholly outside this ball.
  void forget_beyond(const Eigen::Vector3d& center, double radius);
  /// Drops the voxels that none of the last `insertions` scans touched.
  void forget_older_than(std::size_t insertions);

  /// The map as it is now, with a point and a normal for each voxel, in the world's frame. It is the target for any
  /// geometric cost, factor or align(), and later changes leave it as it is. It is built once after each change.
  Scan scan() const;

  /// The number of voxels.
  std::size_t size() const;
  double voxel_size() const;
  /// Without what scan() has built.
  std::size_t memory_bytes() const;

 private:
  friend class VoxelLevels;
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace scanfactor
