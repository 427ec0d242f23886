// KITTI's .bin: little-endian floats, with no header.
#include <array>
#include <cmath>

#include "io/clouds/parsers.hpp"

namespace scanfactor::io {
namespace {

bool has_rings_in_fifth_place(std::string_view bytes) {
  if (bytes.size() % (5 * sizeof(float)) != 0) return false;
  for (std::size_t i = 4; i < bytes.size() / sizeof(float); i += 5) {
    const auto value = load<float>(&bytes[i * sizeof(float)]);
    if (!(value >= 0 && value == std::floor(value))) return false;
  }
  return true;
}

/// A quarter of nuScenes' files also divide into points of four floats. Read that way, their rings turn up in every
/// fifth place and their coordinates as negative intensities.
bool has_five_floats(std::string_view bytes) {
  if (bytes.size() < 100 * sizeof(float) || !has_rings_in_fifth_place(bytes)) return false;
  for (std::size_t i = 3; i < bytes.size() / sizeof(float); i += 4) {
    if (load<float>(&bytes[i * sizeof(float)]) < 0) return true;
  }
  return false;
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

PointColumns parse_nuscenes(std::string_view bytes) {
  return parse_kitti(bytes, bytes.size() % (4 * sizeof(float)) != 0 || has_rings_in_fifth_place(bytes) ? 5 : 4);
}

}  // namespace scanfactor::io
