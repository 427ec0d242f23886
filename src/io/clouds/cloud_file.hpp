// From a file's extension to its parser or encoder.
#pragma once

#include <filesystem>
#include <string>

#include "io/clouds/assemble.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::io {

/// Throws std::invalid_argument for an option out of range.
void check_options(const ReadOptions& options);
SizeLimit size_limit_of(const ReadOptions& options);

// Extensions are as `extension_of` gives them.
bool is_cloud_extension(const std::string& extension);
/// Throws Refusals.
LoadedCloud parse_cloud(std::string bytes, const std::string& extension, const ReadOptions& options);

/// `read_cloud`, with what else was learnt of the file.
LoadedCloud load_cloud(const std::filesystem::path& file, const ReadOptions& options);

}  // namespace scanfactor::io
