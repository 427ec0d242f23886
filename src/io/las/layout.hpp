// The layout of ASPRS LAS 1.0 to 1.5. Positions are in bytes.
#pragma once

#include <array>
#include <cstddef>

#include "io/clouds/columns.hpp"

namespace scanfactor::io {

namespace las_header {
inline constexpr std::size_t encoding = 6, version = 24, software = 58, own_size = 94, points_start = 96,
                             record_count = 100, point_format = 104, point_size = 105, old_point_count = 107,
                             old_first_returns = 111, scale = 131, offset = 155, bounds = 179, waveforms_start = 227,
                             extended_start = 235, extended_count = 243, point_count = 247, first_returns = 255,
                             time_offset = 391;
/// By minor version.
inline constexpr std::array<std::size_t, 6> sizes = {227, 227, 227, 227, 375, 393};
/// Bits of the global encoding.
inline constexpr std::uint16_t standard_time = 1, inner_waveforms = 2, system_is_wkt = 16, has_time_offset = 64;
/// A bit of the point format.
inline constexpr std::uint8_t compressed = 128;
}  // namespace las_header

/// The head of a variable-length record. An extended one, after the points, has a length of 8 bytes and not of 2.
namespace las_record {
inline constexpr std::size_t user = 2, id = 18, length = 20, size = 54, extended_size = 60;
}  // namespace las_record

/// Positions within a point; 0 where the format lacks the field.
struct LasPointFormat {
  std::size_t size, time, color, infrared, wave;
};
inline constexpr std::array<LasPointFormat, 11> las_point_formats = {{{20, 0, 0, 0, 0},
                                                                      {28, 20, 0, 0, 0},
                                                                      {26, 0, 20, 0, 0},
                                                                      {34, 20, 28, 0, 0},
                                                                      {57, 20, 0, 0, 28},
                                                                      {63, 20, 28, 0, 34},
                                                                      {30, 22, 0, 0, 0},
                                                                      {36, 22, 30, 0, 0},
                                                                      {38, 22, 30, 36, 0},
                                                                      {59, 22, 0, 0, 30},
                                                                      {67, 22, 30, 36, 38}}};
/// From this format on, the bytes after the intensity are laid out anew.
inline constexpr unsigned first_wide_format = 6;

/// What an Extra Bytes record says of each field that follows the standard ones.
namespace las_extra {
inline constexpr std::string_view record_user = "LASF_Spec";
inline constexpr std::uint16_t record_id = 4;
inline constexpr std::size_t type = 2, options = 3, name = 4, scale = 112, offset = 136, size = 192;
inline constexpr int has_scale = 8, has_offset = 16;
/// By their codes, from 1.
inline constexpr std::array types = {Scalar::u8,  Scalar::i8,  Scalar::u16, Scalar::i16, Scalar::u32,
                                     Scalar::i32, Scalar::u64, Scalar::i64, Scalar::f32, Scalar::f64};
}  // namespace las_extra

}  // namespace scanfactor::io
