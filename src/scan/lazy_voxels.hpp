// VGICP's map, whose voxels are averaged when a point first falls in them. That spares the normals of all the others.
#pragma once

#include "common/made_once.hpp"
#include "index/gaussian_voxels.hpp"

namespace scanfactor {

class ScanData;

/// For each voxel, the mean of its points and of their covariances. Any thread may ask for them.
class LazyVoxels {
 public:
  /// The scan must outlive this.
  LazyVoxels(const ScanData& scan, double resolution);

  /// Averages those of at most `run_size` voxels that are not yet. VoxelTable::none may be among them.
  void average(const std::int32_t* voxels, std::size_t count) const {
    if (!averaged_.is_complete()) average_missing(voxels, count);
  }
  void average_all() const;

  /// Its table is complete. Read only the means and matrices that average() was called for.
  const GaussianVoxels& map() const { return map_; }

  std::size_t memory_bytes() const { return map_.memory_bytes() + bytes_in(next_, first_) + averaged_.memory_bytes(); }

 private:
  std::size_t list_points();
  void average_missing(const std::int32_t* voxels, std::size_t count) const;
  void fit_normals_in(const std::int32_t* voxels, std::size_t count) const;

  const ScanData& scan_;
  mutable GaussianVoxels map_;
  /// Each voxel's points as a linked list, which ends with -1.
  std::vector<std::int32_t> next_, first_;
  mutable MadeOnce averaged_;
};

}  // namespace scanfactor
