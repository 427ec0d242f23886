// What stands behind a ScanSequence.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/clouds/assemble.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::io {

/// Indices are in range. Threads may call everything at once.
class ScanSource {
 public:
  virtual ~ScanSource() = default;
  virtual std::size_t size() const = 0;
  virtual std::string name(std::size_t index) const = 0;
  virtual std::optional<double> stamp(std::size_t index) const = 0;
  virtual std::string frame(std::size_t /*index*/) const { return {}; }
  virtual std::optional<Pose> pose(std::size_t /*index*/) const { return std::nullopt; }
  /// If one E57 file holds all the scans, copies it with these poses and gives true. Throws a Refusal.
  virtual bool copy_with_poses(const std::filesystem::path& /*file*/, const std::vector<Pose>& /*poses*/) const {
    return false;
  }
  /// Throws FileError.
  virtual LoadedCloud load(std::size_t index) const = 0;
  virtual std::optional<Pose> T_camera_sensor() const { return std::nullopt; }
};

/// Whether the path is one for `open_scans` alone. A file of stations is also one cloud.
bool holds_scans(const std::filesystem::path& path);

/// Throws FileError.
std::shared_ptr<const ScanSource> open_scans(const std::filesystem::path& path, const ReadOptions& options);

// These throw Refusals.
std::shared_ptr<const ScanSource> open_folder(const std::filesystem::path& folder, const ReadOptions& options);
std::shared_ptr<const ScanSource> open_station_files(const std::vector<std::filesystem::path>& files,
                                                     const ReadOptions& options);
/// Several files are the parts of one recording.
std::shared_ptr<const ScanSource> open_topic(const std::vector<std::filesystem::path>& files,
                                             const ReadOptions& options);

}  // namespace scanfactor::io
