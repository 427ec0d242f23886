// `--map` and `--map-voxel`: all scans as one cloud.
#pragma once

#include <string>

#include "cli/command_line.hpp"
#include "cli/output.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/map_builder.hpp"

namespace scanfactor::cli {

class MapFile {
 public:
  /// `thinning` says what happens without `--map-voxel`.
  void declare(Flags& flags, const std::string& thinning) {
    flags.option("--map", file_, "Write the scans as one cloud");
    flags.option("--map-voxel", voxel_size_, "Thin that cloud to this size (default: " + thinning + ")");
  }
  bool wanted() const { return !file_.empty(); }

  /// Call it before long work.
  void check() const {
    if (voxel_size_)
      require_flag(*voxel_size_ >= 1e-9 && *voxel_size_ <= 1e9, "--map-voxel", *voxel_size_, "from 1e-9 to 1e9");
    if (wanted()) check_cloud_output(file_);
  }

  MapBuilder builder(std::optional<double> otherwise = {}) const {
    return MapBuilder(voxel_size_ ? voxel_size_ : otherwise);
  }
  void write(MapBuilder map) const {
    if (!wanted()) return;
    const Cloud cloud = std::move(map).cloud();
    write_cloud(file_, cloud);
    if (const auto risk = describe_output_risk(file_, cloud)) warn(*risk);
  }

 private:
  std::string file_;
  std::optional<double> voxel_size_;
};

}  // namespace scanfactor::cli
