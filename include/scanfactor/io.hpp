#pragma once

#include <filesystem>
#include <stdexcept>
#include <vector>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// A file that cannot be read or written. The message names the file and the cause.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Poses in order. `stamps` is in seconds, and empty where the format has none.
struct Trajectory {
  std::vector<Pose> poses;
  std::vector<double> stamps;
};

Cloud read_cloud(const std::filesystem::path& file);
void write_cloud(const std::filesystem::path& file, const Cloud& cloud);

Pose read_pose(const std::filesystem::path& file);
Trajectory read_trajectory(const std::filesystem::path& file);
void write_trajectory(const std::filesystem::path& file, const Trajectory& trajectory);

}  // namespace scanfactor
