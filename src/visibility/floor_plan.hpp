// The cells of an occupancy grid that rays have crossed (Moravec and Elfes 1985), within a band of heights.
#pragma once

#include <bitset>
#include <map>
#include <optional>
#include <vector>

#include "scanfactor/occupancy_grid.hpp"

namespace scanfactor {

class FloorPlan {
 public:
  /// The band's heights count from the sensor. One that is not given lies half the sensor's height from it.
  FloorPlan(double resolution, std::optional<double> min_height, std::optional<double> max_height)
      : resolution_(resolution), min_height_(min_height), max_height_(max_height) {}

  double resolution() const { return resolution_; }
  /// Frees the cells up to the first obstacle in each direction, and gives the obstacles: the returns within the band.
  /// All are in the world's frame.
  std::vector<Eigen::Vector3d> add(const std::vector<Eigen::Vector3d>& returns, const Eigen::Vector3d& viewpoint);
  /// Throws std::invalid_argument if it would have too many cells.
  OccupancyGrid grid(const std::vector<Eigen::Vector3d>& obstacles) const;

 private:
  static constexpr int tile_bits = 6, tile_side = 1 << tile_bits;
  using Index = Eigen::Array<std::int64_t, 2, 1>;

  double sensor_height(const std::vector<Eigen::Vector3d>& returns, const Eigen::Vector3d& viewpoint);
  /// The points are in cells.
  void free_along(const Eigen::Array2d& from, const Eigen::Array2d& to);

  double resolution_;
  std::optional<double> min_height_, max_height_;
  std::vector<double> heights_;  ///< Of the sensor over the floor, as the last scans show it.
  std::map<std::pair<std::int64_t, std::int64_t>, std::bitset<std::size_t{tile_side} * tile_side>> free_tiles_;
};

}  // namespace scanfactor
