// A map from above, for a robot that drives on a floor. MapBuilder makes one, and docs/visibility.md describes it.
#pragma once

#include <cstdint>
#include <filesystem>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// As ROS's nav_msgs/OccupancyGrid, along the world's x and y.
struct OccupancyGrid {
  using Cells = Eigen::Array<std::int8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  double resolution = 1;                             ///< The side of a cell.
  Eigen::Vector2d origin = Eigen::Vector2d::Zero();  ///< The corner with the least x and y.
  /// By y and then x. 0 is free, 100 occupied and -1 unknown.
  Cells cells;
};

/// Writes the YAML file that Nav2's map server loads, and its image beside it, with the extension .pgm. Throws
/// FileError, or std::invalid_argument for a grid without cells.
void write_grid(const std::filesystem::path& file, const OccupancyGrid& grid);
/// Throws the FileError that writing would, and changes nothing.
void check_grid_output(const std::filesystem::path& file);

}  // namespace scanfactor
