#include "io/clouds/cloud_file.hpp"

#include <algorithm>
#include <array>

#include "cloud/fields.hpp"
#include "common/require.hpp"
#include "io/clouds/encoders.hpp"
#include "io/clouds/las.hpp"
#include "io/clouds/parsers.hpp"
#include "io/files.hpp"
#include "io/recordings/recording.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

using Encoder = std::string (*)(const Cloud&);

Encoder encoder_for(const std::string& extension) {
  if (extension == ".pcd") return encode_pcd;
  if (extension == ".ply") return encode_ply;
  if (extension == ".bin") return encode_kitti;
  if (extension == ".las") return encode_las;
  if (extension == ".csv") return encode_csv;
  if (extension == ".xyz") return encode_xyz;
  refuse("clouds are written as .pcd, .ply, .las, .bin, .csv or .xyz");
}

void check_cloud_extension(const std::string& extension) {
  if (extension == ".laz") refuse_laz();
  if (is_recording_extension(extension)) refuse("it is a recording of many scans, and one cloud is needed here");
  if (!is_cloud_extension(extension))
    refuse("clouds are read from .pcd, .ply, .las, .bin, .xyz, .pts, .csv and .txt files");
}

}  // namespace

void check_options(const ReadOptions& options) {
  require_within("floats_per_point", options.floats_per_point, 3, 5);
  require_positive("max_megabytes", options.max_megabytes);
}

SizeLimit size_limit_of(const ReadOptions& options) {
  return {static_cast<std::uint64_t>(options.max_megabytes) << 20};
}

bool is_cloud_extension(const std::string& extension) {
  constexpr std::array known = {".pcd", ".ply", ".las", ".bin", ".xyz", ".pts", ".csv", ".txt"};
  return std::find(known.begin(), known.end(), extension) != known.end();
}

LoadedCloud parse_cloud(std::string bytes, const std::string& extension, const ReadOptions& options) {
  if (extension == ".bin") return assemble_cloud(parse_kitti(bytes, options.floats_per_point));
  if (extension == ".las") return assemble_cloud(parse_las(bytes));
  bytes = decode_text(std::move(bytes));
  if (extension == ".pcd") return assemble_cloud(parse_pcd(bytes, size_limit_of(options)));
  if (extension == ".ply") return assemble_cloud(parse_ply(bytes));
  return assemble_cloud(parse_text_cloud(bytes, extension == ".pts"));
}

LoadedCloud load_cloud(const std::filesystem::path& file, const ReadOptions& options) {
  check_options(options);
  return naming(file, [&] {
    const std::string extension = extension_of(file);
    if (!std::filesystem::exists(file)) refuse("there is no such file");
    if (std::filesystem::is_directory(file)) refuse("it is a folder, and one cloud is needed here");
    check_cloud_extension(extension);
    return parse_cloud(read_file(file, size_limit_of(options)), extension, options);
  });
}

}  // namespace scanfactor::io

namespace scanfactor {

Cloud read_cloud(const std::filesystem::path& file, const ReadOptions& options) {
  return io::load_cloud(file, options).cloud;
}

void write_cloud(const std::filesystem::path& file, const Cloud& cloud) {
  check_field_sizes(cloud);
  io::run_naming(file, [&] { io::write_file(file, io::encoder_for(io::extension_of(file))(cloud)); });
}

void check_cloud_output(const std::filesystem::path& file) {
  io::run_naming(file, [&] { io::encoder_for(io::extension_of(file)); });
  check_output(file);
}

}  // namespace scanfactor
