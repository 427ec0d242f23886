// The layout of ASPRS LAS 1.0 to 1.4, for its parser and its encoder. Positions are in bytes.
#pragma once

#include <array>
#include <cstddef>

#include "io/clouds/columns.hpp"

namespace scanfactor::io {

namespace las_header {
inline constexpr std::size_t version = 24, software = 58, own_size = 94, points_start = 96, record_count = 100,
                             point_format = 104, point_size = 105, old_point_count = 107, old_first_returns = 111,
                             scale = 131, offset = 155, bounds = 179, point_count = 247, first_returns = 255;
inline constexpr std::size_t size_1_0 = 227, size_1_4 = 375;
}  // namespace las_header

/// The head of a variable-length record.
namespace las_record {
inline constexpr std::size_t user = 2, id = 18, length = 20, size = 54;
}  // namespace las_record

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

[[noreturn]] void refuse_laz();

}  // namespace scanfactor::io
