// `--map` and `--grid`: all scans as one cloud, and as an occupancy grid.
#pragma once

#include <string>

#include "cli/command_line.hpp"
#include "scanfactor/map_builder.hpp"

namespace scanfactor::cli {

/// The points that odometry leaves out, left out of a map too.
MapOptions cropped_as(const OdometryOptions& odometry, MapOptions options = {});

class MapFiles {
 public:
  /// For a command whose options leave out some points. It refers to them.
  explicit MapFiles(const OdometryOptions& odometry) : odometry_(&odometry) {}
  /// For `refine`, whose map keeps every point unless it is asked.
  MapFiles() = default;

  void declare(Flags& flags);
  bool wanted() const { return !cloud_file_.empty() || !grid_file_.empty(); }
  /// Call it before long work.
  void check() const;

  MapBuilder builder(int threads) const;
  void write(MapBuilder map) const;

 private:
  const OdometryOptions* odometry_ = nullptr;
  std::string cloud_file_, grid_file_;
  std::optional<double> voxel_size_;
  MapOptions options_;
};

}  // namespace scanfactor::cli
