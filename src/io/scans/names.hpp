// What the names of the files in a folder say about order and time.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace scanfactor::io {

/// Runs of digits compare as numbers: "2.pcd" comes before "10.pcd".
bool naturally_before(std::string_view a, std::string_view b);

/// The folder's files in natural order, without the hidden ones.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder);

/// Seconds, if a name without its extension ends in a time and not in a serial number.
/// With `unpadded`, what follows the seconds is a count of nanoseconds, however few digits it has.
std::optional<double> stamp_in_name(std::string_view stem, bool unpadded = false);
/// A stamp for each name, or none if one has none.
std::vector<double> stamps_in_names(const std::vector<std::string>& stems);

}  // namespace scanfactor::io
