#include "io/clouds/cloud_file.hpp"

#include <algorithm>
#include <array>

#include "cloud/fields.hpp"
#include "common/require.hpp"
#include "io/clouds/encoders.hpp"
#include "io/clouds/parsers.hpp"
#include "io/files.hpp"
#include "io/las/laz.hpp"
#include "io/recordings/recording.hpp"
#include "io/stations/e57.hpp"
#include "io/stations/stations.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

void check_written_extension(const std::string& extension) {
  constexpr std::array known = {".pcd", ".ply", ".las", ".laz", ".e57", ".bin", ".csv", ".xyz"};
  if (std::count(known.begin(), known.end(), extension) == 0)
    refuse("clouds are written as .pcd, .ply, .las, .laz, .e57, .bin, .csv or .xyz");
  if (extension == ".laz") require_laz();
  if (extension == ".e57") require_e57();
}

std::string encoded(const Cloud& cloud, const OutputFields& others, const std::string& extension) {
  if (extension == ".pcd") return encode_pcd(cloud, others);
  if (extension == ".ply") return encode_ply(cloud, others);
  if (extension == ".csv") return encode_csv(cloud, others);
  if (is_las_extension(extension)) return encode_las(las_of(cloud, others), extension == ".laz");
  return extension == ".bin" ? encode_kitti(cloud) : encode_xyz(cloud);
}

/// The columns point into the bytes.
PointColumns columns_in(std::string& bytes, const std::string& extension, const ReadOptions& options) {
  if (extension == ".pcd.bin" && options.floats_per_point == 4) return parse_nuscenes(bytes);
  if (extension == ".pcd.bin" || extension == ".bin") return parse_kitti(bytes, options.floats_per_point);
  bytes = decode_text(std::move(bytes));
  if (extension == ".pcd") return parse_pcd(bytes, size_limit_of(options));
  if (extension == ".ply") return parse_ply(bytes);
  return text_columns(parse_table(bytes), extension == ".pts");
}

}  // namespace

void check_options(const ReadOptions& options) {
  require_within("floats_per_point", options.floats_per_point, 3, 5);
  require_positive("max_megabytes", options.max_megabytes);
}

SizeLimit size_limit_of(const ReadOptions& options) {
  return {static_cast<std::uint64_t>(options.max_megabytes) << 20};
}

void warn(const ReadOptions& options, const std::string& message) {
  if (options.on_warning) options.on_warning(message);
}

std::string cloud_extension_of(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  return extension == ".bin" && extension_of(file.stem()) == ".pcd" ? ".pcd.bin" : extension;
}

bool is_cloud_extension(const std::string& extension) {
  constexpr std::array known = {".pcd", ".ply", ".las", ".laz", ".bin", ".xyz", ".pts", ".csv", ".txt"};
  return std::find(known.begin(), known.end(), extension) != known.end();
}

void check_cloud_input(const std::filesystem::path& file) {
  if (!std::filesystem::exists(file)) refuse("there is no such file");
  if (std::filesystem::is_directory(file)) refuse("it is a folder, and one cloud is needed here");
  if (is_recording(file)) refuse("it is a recording of many scans, and one cloud is needed here");
  if (!is_cloud_extension(extension_of(file)) && !holds_stations(file))
    refuse("clouds are read from .pcd, .ply, .las, .laz, .e57, .ptx, .bin, .xyz, .pts, .csv and .txt files");
}

PointColumns parse_cloud(std::string bytes, const std::string& extension, const ReadOptions& options) {
  PointColumns points;
  if (is_las_extension(extension)) {
    const auto file = std::make_shared<LasFile>(parse_las(std::move(bytes), size_limit_of(options)));
    points = las_columns(*file);
    points.owner = file;
  } else {
    const auto kept = std::make_shared<std::string>(std::move(bytes));
    points = columns_in(*kept, extension, options);
    points.owner = kept;
  }
  return points;
}

void save_cloud(const std::filesystem::path& file, const Cloud& cloud, const OutputFields& others) {
  const std::string extension = extension_of(file);
  check_written_extension(extension);
  if (extension != ".e57") return write_file(file, encoded(cloud, others, extension));
  write_e57(file, 1, [&](std::size_t /*index*/, const AddStation& add) { add({file.stem()}, cloud, others); });
}

LoadedCloud load_cloud(const std::filesystem::path& file, const ReadOptions& options) {
  check_options(options);
  return naming(file, [&] {
    check_cloud_input(file);
    const SizeLimit limit = size_limit_of(options);
    if (holds_stations(file)) return joined_stations(*open_stations(file, limit), limit);
    return assemble_cloud(parse_cloud(read_file(file, limit), cloud_extension_of(file), options));
  });
}

}  // namespace scanfactor::io

namespace scanfactor {

Cloud read_cloud(const std::filesystem::path& file, const ReadOptions& options) {
  return io::load_cloud(file, options).cloud;
}

void write_cloud(const std::filesystem::path& file, const Cloud& cloud) {
  check_field_sizes(cloud);
  io::run_naming(file, [&] { io::save_cloud(file, cloud); });
}

std::optional<std::string> describe_output_risk(const std::filesystem::path& file, const Cloud& cloud) {
  if (io::extension_of(file) != ".pcd" || io::coordinate_type(cloud, ".pcd") == io::Scalar::f32) return std::nullopt;
  return file.string() +
         ": floats would not hold its coordinates to a millimetre, so they are doubles, which PCL up to 1.14 and "
         "Open3D "
         "read as zeros; write .laz, .las or .ply instead";
}

void check_cloud_output(const std::filesystem::path& file) {
  io::run_naming(file, [&] { io::check_written_extension(io::extension_of(file)); });
  check_output(file);
}

}  // namespace scanfactor
