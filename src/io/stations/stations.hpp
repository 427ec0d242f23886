// A surveyor's file: scans from a tripod, each in its own frame and with a pose. Failures are Refusals.
#pragma once

#include <filesystem>
#include <memory>

#include "io/clouds/assemble.hpp"

namespace scanfactor::io {

struct Station {
  std::string name;  ///< May be empty.
  Pose T_world_sensor = Pose::Identity();
};

/// For one thread at a time.
class StationFile {
 public:
  virtual ~StationFile() = default;
  /// The columns keep what they point into.
  virtual PointColumns columns(std::size_t index) = 0;

  std::vector<Station> stations;
  bool has_pictures = false;
};

/// By its extension.
bool holds_stations(const std::filesystem::path& file);
/// Refuses a file with no station.
std::unique_ptr<StationFile> open_stations(const std::filesystem::path& file, SizeLimit limit);
std::unique_ptr<StationFile> parse_ptx(std::string bytes);

/// Each station placed by its pose, with the fields that all of them have. Rows are counted through the file.
LoadedCloud joined_stations(StationFile& file, SizeLimit limit);

}  // namespace scanfactor::io
