// The bytes of a cloud in each format that is written. The cloud's fields have been checked for length.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include "scanfactor/cloud.hpp"

namespace scanfactor::io {

std::string encode_pcd(const Cloud& cloud);
std::string encode_ply(const Cloud& cloud);
std::string encode_kitti(const Cloud& cloud);

/// Around the points that are finite.
Eigen::AlignedBox3d bounds_of(const Cloud& cloud);

inline std::uint8_t color_byte(float channel) {
  return channel > 0 ? static_cast<std::uint8_t>(std::lround(std::min(channel, 1.0F) * 255)) : 0;
}

}  // namespace scanfactor::io
