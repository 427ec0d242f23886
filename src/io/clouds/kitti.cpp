// KITTI's .bin: little-endian floats, with no header.
#include <array>
#include <cmath>

#include "io/clouds/parsers.hpp"

namespace scanfactor::io {
namespace {

/// A quarter of nuScenes' files also divide into points of four floats. Read that way, their rings turn up in every
/// fifth place and their coordinates as negative intensities.
bool has_five_floats(std::string_view bytes) {
  if (bytes.size() % (5 * sizeof(float)) != 0 || bytes.size() < 100 * sizeof(float)) return false;
  bool negative_intensity = false;
  for (std::size_t i = 0; i < bytes.size() / sizeof(float); ++i) {
    const auto value = load<float>(&bytes[i * sizeof(float)]);
    if (i % 5 == 4 && !(value >= 0 && value == std::floor(value))) return false;
    negative_intensity |= i % 4 == 3 && value < 0;
  }
  return negative_intensity;
}

}  // namespace

PointColumns parse_kitti(std::string_view bytes, int floats_per_point) {
  const std::size_t stride = floats_per_point * sizeof(float);
  if (bytes.size() % stride != 0) {
    refuse(
        "cut off, or its points do not have {} floats each (see --floats-per-point): {} bytes is not a multiple of {}",
        floats_per_point, bytes.size(), stride);
  }
  if (floats_per_point == 4 && has_five_floats(bytes)) refuse("its points have 5 floats each: set --floats-per-point");
  constexpr std::array names = {"x", "y", "z", "intensity", "ring"};
  PointColumns points;
  points.size = bytes.size() / stride;
  for (int i = 0; i < floats_per_point && points.size > 0; ++i) {
    points.columns.push_back({names.at(i), Scalar::f32, bytes.data() + i * sizeof(float), stride});
  }
  return points;
}

}  // namespace scanfactor::io
