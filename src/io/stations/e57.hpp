// ASTM E57, through libE57Format. A build without it refuses.
#pragma once

#include <functional>

#include "io/clouds/output_fields.hpp"
#include "io/stations/stations.hpp"

namespace scanfactor::io {

/// Refuses a build that has no libE57Format.
void require_e57();

std::unique_ptr<StationFile> open_e57(const std::filesystem::path& file, SizeLimit limit);

/// Takes a cloud in its station's frame, and further fields of its points.
using AddStation = std::function<void(const Station&, const Cloud&, const OutputFields&)>;
/// `give(index, add)` is called for one station after another, so that only one is held at a time.
void write_e57(const std::filesystem::path& file, std::size_t stations,
               const std::function<void(std::size_t, const AddStation&)>& give);

/// Copies all that `source` holds, but with these poses for its stations. Pictures move with their stations.
void copy_e57(const std::filesystem::path& file, const std::filesystem::path& source, const std::vector<Pose>& poses,
              SizeLimit limit);

}  // namespace scanfactor::io
