// From a file's extension to its parser or encoder.
#pragma once

#include <filesystem>
#include <string>

#include "io/clouds/assemble.hpp"
#include "io/clouds/output_fields.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::io {

/// Throws std::invalid_argument for an option out of range.
void check_options(const ReadOptions& options);
SizeLimit size_limit_of(const ReadOptions& options);
void warn(const ReadOptions& options, const std::string& message);

/// As `extension_of` gives it, but ".pcd.bin" for nuScenes' files.
std::string cloud_extension_of(const std::filesystem::path& file);
/// Of a file with one cloud, and so not of stations.
bool is_cloud_extension(const std::string& extension);
inline bool is_las_extension(const std::string& extension) { return extension == ".las" || extension == ".laz"; }

// These throw Refusals.
void check_cloud_input(const std::filesystem::path& file);
/// The columns keep the bytes.
PointColumns parse_cloud(std::string bytes, const std::string& extension, const ReadOptions& options);
/// `others` are further fields of the same points. A .bin or .xyz file has no place for them.
void save_cloud(const std::filesystem::path& file, const Cloud& cloud, const OutputFields& others = {});

/// `read_cloud`, with what else was learnt of the file.
LoadedCloud load_cloud(const std::filesystem::path& file, const ReadOptions& options);

}  // namespace scanfactor::io
