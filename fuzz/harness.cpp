#include "harness.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "cloud/fields.hpp"
#include "io/clouds/cloud_file.hpp"
#include "io/recordings/message.hpp"

namespace scanfactor::fuzz {
namespace {

/// A low size limit, so that libFuzzer's own limit on memory catches any allocation that gets around it.
ReadOptions small_limit() {
  ReadOptions options;
  options.max_megabytes = 4;
  return options;
}

void check_promises(const Cloud& cloud) {
  check_field_sizes(cloud);
  const auto require_each = [](const auto& values, const auto& holds) {
    if (!std::all_of(values.begin(), values.end(), holds)) __builtin_trap();
  };
  require_each(cloud.points, [](const Eigen::Vector3d& point) { return point.allFinite(); });
  require_each(cloud.times, [](double time) { return std::isfinite(time); });
  require_each(cloud.colors,
               [](const Eigen::Vector3f& color) { return color.minCoeff() >= 0 && color.maxCoeff() <= 1; });
  require_each(cloud.normals, [](const Eigen::Vector3f& normal) { return std::abs(normal.norm() - 1) < 1e-3; });
}

}  // namespace

int try_cloud(const std::uint8_t* data, std::size_t size, const std::string& extension, int floats_per_point) {
  ReadOptions options = small_limit();
  options.floats_per_point = floats_per_point;
  return survive(data, size, [&](std::string bytes) {
    check_promises(io::assemble_cloud(io::parse_cloud(std::move(bytes), extension, options)).cloud);
  });
}

int try_message(const std::uint8_t* data, std::size_t size) {
  for (const auto encoding : {io::MessageEncoding::ros1, io::MessageEncoding::cdr}) {
    for (const auto type : {io::MessageType::cloud, io::MessageType::livox, io::MessageType::laser_scan}) {
      survive(data, size, [&](const std::string& bytes) {
        check_promises(io::assemble_cloud(io::parse_message_points(bytes, encoding, type)).cloud);
      });
    }
    survive(data, size, [&](const std::string& bytes) { io::parse_imu_message(bytes, encoding); });
  }
  return 0;
}

int try_recording(const std::uint8_t* data, std::size_t size, const std::string& extension) {
  const auto file = std::filesystem::temp_directory_path() / fmt::format("scanfactor-fuzz-{}{}", getpid(), extension);
  std::ofstream(file, std::ios::binary) << std::string(data, data + size);
  ReadOptions options = small_limit();
  options.topic = "/points";
  try {
    const ScanSequence scans(file, options);
    for (std::size_t i = 0; i < std::min<std::size_t>(scans.size(), 8); ++i) {
      scans.stamp(i);
      check_promises(scans.read(i));
    }
  } catch (const FileError&) {
  }
  std::filesystem::remove(file);
  return 0;
}

}  // namespace scanfactor::fuzz
