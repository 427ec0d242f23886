// The parts of a range image that vector lanes do: directions, the filters along rows and columns, and look-ups.
#pragma once

#include "common/simd/rows.hpp"
#include "scanfactor/visibility.hpp"

namespace scanfactor {

/// Each array is padded. The angles are in radians, and a little uneven.
struct Rays {
  Buffer<float> azimuths, elevations, ranges;
};

/// From the origin to each of the points, moved by `T`.
Rays rays_to(const Columns& points, std::size_t count, const Motion& T);

/// The filters read so many pixels to each side.
inline constexpr int filter_reach = 8;

/// In both filters, neighbours lie `stride` apart, 0 stands for a pixel without a return, and `in` is readable
/// `filter_reach` strides beyond both ends. `count` is a multiple of max_lanes.

/// Gives a pixel that has no return the lesser of the nearest on its two sides, if it has both.
void fill_gaps(const float* in, std::size_t count, std::ptrdiff_t stride, float* out);
/// The least range among each pixel's two neighbours, and among the farther ones that are wide enough to reach it. A
/// return at the range `unit_range` is one pixel wide.
void erode(const float* in, std::size_t count, std::ptrdiff_t stride, float unit_range, float* out);

struct PixelGrid {
  float first_azimuth = 0, first_elevation = 0;
  float pitch = 1;  ///< The angle between two pixels.
  int columns = 1, rows = 1;
  bool is_planar = false;  ///< Then a place is in the second row if it lies within the tolerance of the plane.
  float tolerance = 1;
  /// Row by row, inside a frame of zeros. In units of the tolerance over `steps`, the low half is the range to which
  /// all rays round the pixel have come, and the high half its own range, or 0 if that is too far.
  std::vector<std::int32_t> pixels = {0};

  static constexpr float steps = 8;
  static constexpr std::int32_t most_steps = 0x7fff;
};

/// For the places from `begin`, a multiple of max_lanes, to `end`. `seen` is for the first of them, and is padded.
void look_up(const PixelGrid& grid, const Columns& places, std::size_t begin, std::size_t end, const Motion& T,
             Visibility* seen);

}  // namespace scanfactor
