// KITTI's .bin: little-endian floats, with no header.
#include <array>

#include "io/clouds/parsers.hpp"

namespace scanfactor::io {

PointColumns parse_kitti(std::string_view bytes, int floats_per_point) {
  const std::size_t stride = floats_per_point * sizeof(float);
  if (bytes.size() % stride != 0) {
    refuse("cut off, or its points do not have {} floats each: {} bytes is not a multiple of {}", floats_per_point,
           bytes.size(), stride);
  }
  constexpr std::array names = {"x", "y", "z", "intensity", "ring"};
  PointColumns points;
  points.size = bytes.size() / stride;
  for (int i = 0; i < floats_per_point && points.size > 0; ++i) {
    points.columns.push_back({names.at(i), Scalar::f32, bytes.data() + i * sizeof(float), stride});
  }
  return points;
}

}  // namespace scanfactor::io
