// Scans with known poses, merged into one cloud for people to look at or to localize in. It is thinned as it grows, so
// its size follows the ground covered and not the number of scans. To match against a growing map, see VoxelMap.
//
//     MapBuilder map(0.1);
//     for (const Cloud& scan : scans) map.add(scan, odometry.track(scan));
//     write_cloud("map.pcd", map.cloud());
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "scanfactor/occupancy_grid.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor {

/// All but the defaults need scans in the sensor's frame. docs/visibility.md is the manual.
struct MapOptions {
  /// These leave out points as OdometryOptions' do. Default: none is left out.
  double min_range = 0;
  std::optional<double> max_range = {};
  std::optional<Eigen::AlignedBox3d> body = {};
  /// Leaves out what other scans saw through, such as passing cars and people. Default: off.
  bool remove_moving = false;
  /// Makes the occupancy grid too. Default: off.
  bool grid = false;
  /// The side of the grid's cells. Default: half the size at which the first scan is matched.
  std::optional<double> grid_resolution = {};
  /// A return is an obstacle between these heights, along the world's z from the sensor. Default: half the sensor's
  /// height over the floor, to each side.
  std::optional<double> grid_min_height = {}, grid_max_height = {};
  /// The most threads to use; the result is the same at any count. Default: 0, for every core.
  int threads = 0;
};

class MapBuilder {
 public:
  /// Thinning keeps intensities and colours; a size of 0 keeps every return with every field. A field that some scan
  /// lacks is dropped. Default: half the size at which the first scan is matched.
  explicit MapBuilder(std::optional<double> voxel_size = {});
  /// Both throw std::invalid_argument for an option out of range.
  MapBuilder(std::optional<double> voxel_size, const MapOptions& options);
  MapBuilder(const MapBuilder& other);
  MapBuilder(MapBuilder&& other) noexcept;
  MapBuilder& operator=(const MapBuilder& other);
  MapBuilder& operator=(MapBuilder&& other) noexcept;
  ~MapBuilder();

  void add(const Cloud& scan, const Pose& T_world_scan);
  /// Each point by the pose at its own time. A scan that was not matched is left out.
  void add(const Cloud& scan, const ScanPose& pose);

  /// The map so far.
  Cloud cloud() const&;
  Cloud cloud() &&;
  /// The grid so far. Throws std::invalid_argument without MapOptions::grid, or for over a billion cells.
  OccupancyGrid grid() const;

 private:
  class State;
  State& state();

  std::unique_ptr<State> state_;  ///< Null once it was moved from, which leaves an empty builder.
};

}  // namespace scanfactor
