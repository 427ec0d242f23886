// The voxel maps of VGICP (Koide et al. 2021) and NDT (Magnusson 2009). A look-up replaces the neighbour search.
#pragma once

#include <optional>
#include <tuple>
#include <vector>

#include "index/neighbor_voxels.hpp"

namespace scanfactor {

/// One Gaussian for each occupied voxel. The arrays are indexed by the table's numbers.
struct GaussianVoxels {
  /// What a map is built from and holds. A scan keeps one map for each recipe that is asked for.
  struct Recipe {
    double resolution = 1;
    bool averages_covariances = false;  ///< The mean of the points' own covariances, not the points' spread.
    /// Above 0, the map holds inverses, with eigenvalues raised to this share of the largest.
    double regularization = 0;
    int squared_reach = 0;  ///< Above 0, the map has NeighborVoxels.

    bool operator<(const Recipe& other) const {
      return std::tie(resolution, averages_covariances, regularization, squared_reach) <
             std::tie(other.resolution, other.averages_covariances, other.regularization, other.squared_reach);
    }
  };

  /// Fewer points than this have no spread worth the name, and their voxel is left out.
  static constexpr int min_points_for_spread = 5;
  /// No standard deviation is below this share of the resolution, even if a voxel's points are identical.
  static constexpr double min_deviation = 1e-3;

  /// An empty map, for about `count` points.
  GaussianVoxels(double resolution, std::size_t count);
  /// `covariances` may be null unless the recipe averages them.
  GaussianVoxels(const Row* points, const SymmetricRows* covariances, std::size_t count, const Recipe& recipe);

  std::size_t memory_bytes() const {
    return table.memory_bytes() + bytes_in(means, matrices) + (neighbors ? neighbors->memory_bytes() : 0);
  }

  VoxelTable table;
  std::vector<Row> means;
  std::vector<SymmetricRows> matrices;
  std::optional<NeighborVoxels> neighbors;
  double thickness = 1;  ///< In a map of inverses, the median of the voxels' smallest variances.
};

}  // namespace scanfactor
