#include "cli/map_file.hpp"

#include "cli/option_flags.hpp"
#include "cli/output.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::cli {

MapOptions cropped_as(const OdometryOptions& odometry, MapOptions options) {
  options.min_range = odometry.min_range;
  options.max_range = odometry.max_range;
  options.body = odometry.body;
  return options;
}

void MapFiles::declare(Flags& flags) {
  flags.option("--map", cloud_file_, "Write the scans as one cloud");
  flags.option("--map-voxel", voxel_size_,
               std::string("Thin that cloud to this size (default: ") +
                   (odometry_ != nullptr ? "half of --voxel)" : "every point is kept)"));
  flags.option("--grid", grid_file_, "Write an occupancy grid for Nav2: this .yaml file, and a .pgm beside it");
  using Names = std::set<std::string>;
  OptionFlags::declare(flags, options_, odometry_ != nullptr ? Names{"min_range", "max_range", "body"} : Names());
}

void MapFiles::check() const {
  if (voxel_size_)
    require_flag(*voxel_size_ >= 1e-9 && *voxel_size_ <= 1e9, "--map-voxel", *voxel_size_, "from 1e-9 to 1e9");
  if (!wanted() && (options_.remove_moving || options_.min_range != 0 || options_.max_range || options_.body)) {
    throw std::invalid_argument(
        std::string(options_.remove_moving ? "--remove-moving needs" : "--min-range, --max-range and --body need") +
        " --map or --grid");
  }
  if (grid_file_.empty() && (options_.grid_resolution || options_.grid_min_height || options_.grid_max_height))
    throw std::invalid_argument("--grid-resolution, --grid-min-height and --grid-max-height need --grid");
  builder(0);
  if (!cloud_file_.empty()) check_cloud_output(cloud_file_);
  if (!grid_file_.empty()) check_grid_output(grid_file_);
}

MapBuilder MapFiles::builder(int threads) const {
  MapOptions options = odometry_ != nullptr ? cropped_as(*odometry_, options_) : options_;
  options.threads = threads;
  options.grid = !grid_file_.empty();
  const bool keeps_all = !voxel_size_ && odometry_ == nullptr && !cloud_file_.empty();
  return {keeps_all ? 0 : voxel_size_, options};
}

void MapFiles::write(MapBuilder map) const {
  // A grid can turn out too large, so it comes last.
  if (!cloud_file_.empty()) {
    const Cloud cloud = grid_file_.empty() ? std::move(map).cloud() : map.cloud();
    write_cloud(cloud_file_, cloud);
    if (const auto risk = describe_output_risk(cloud_file_, cloud)) warn(*risk);
  }
  if (!grid_file_.empty()) write_grid(grid_file_, map.grid());  // NOLINT(bugprone-use-after-move): it was not moved
}

}  // namespace scanfactor::cli
