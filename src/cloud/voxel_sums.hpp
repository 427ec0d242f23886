// The one pass over a raw cloud: each point, and its time, is added to the sums of its voxel.
#pragma once

#include "cloud/cell_keys.hpp"
#include "cloud/grid.hpp"
#include "cloud/thinning.hpp"

namespace scanfactor {

class VoxelSums {
 public:
  /// The cloud must outlive this.
  VoxelSums(const Cloud& cloud, Grid grid, bool sums_times);

  /// Adds the points from `begin` to `end`. `voxel_of_point`, if given, gets the index of each one's mean; it
  /// must not be given with a crop.
  void add(std::size_t begin, std::size_t end, const Crop* crop, std::uint32_t* voxel_of_point);
  /// Adds the sums of another part of the same cloud, on the same grid.
  void add(const VoxelSums& part);

  /// In the order in which the voxels were met.
  Cloud means() const;

 private:
  void make_room();

  const Cloud& cloud_;
  Grid grid_;
  bool sums_times_;
  double epoch_ = 0;  ///< Times are summed from here, which keeps the digits of absolute ones.
  // The first of each takes the points that are left out, so that no branch asks for them.
  Buffer<PlaceSum> places_;
  std::vector<double> times_;
};

}  // namespace scanfactor
