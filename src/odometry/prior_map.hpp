// The map that a Localizer is given, fed into its VoxelMap as the sensor comes near.
#pragma once

#include <optional>
#include <vector>

#include "map/voxel_levels.hpp"

namespace scanfactor {

struct Ball {
  Eigen::Vector3d centre;
  double radius = 0;
};

/// A map of any size, cut into tiles. Only the part near the sensor is ever thinned or given normals.
class PriorMap {
 public:
  /// Throws std::invalid_argument if the cloud has no usable point.
  explicit PriorMap(const Cloud& cloud);

  /// Adds the points in `wanted`, but for those in `present`.
  void load(const Ball& wanted, const std::optional<Ball>& present, VoxelMap& map) const;
  /// All of it, in the world's frame.
  Cloud thinned_to(double spacing) const;
  /// `wanted`, or more if the points in the ball lie too far apart to fill voxels of that size.
  double spacing_within(const Ball& ball, double wanted) const;

 private:
  struct Tile {
    Eigen::Vector3d anchor;  ///< Its first point.
    std::vector<Eigen::Vector3f> offsets;
  };

  /// As offsets from the centre of `inside`.
  Cloud points_between(const Ball& inside, const std::optional<Ball>& outside) const;

  double tile_size_;
  std::vector<Tile> tiles_;
};

}  // namespace scanfactor
