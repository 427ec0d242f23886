// Plain storage that the vector code reads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/simd/buffer.hpp"

namespace scanfactor {

/// The widest vector has this many floats. Arrays that vector code walks are padded to a multiple of it.
inline constexpr std::size_t max_lanes = 16;

/// Work is done in short loops over a run of this many points. A processor overlaps the rounds of a short loop, but
/// waits out each chain of results in a long one.
inline constexpr std::size_t run_size = 128;

/// Added to this, a float is rounded, and its last bits count in ones.
inline constexpr float rounding_shift = 0x1.8p23F;

constexpr std::size_t padded(std::size_t count) { return (count + max_lanes - 1) / max_lanes * max_lanes; }

/// Four floats that one load fetches. Loading rows and transposing them is faster than a gather for each field.
struct alignas(16) Row {
  float x = 0, y = 0, z = 0, w = 0;

  float operator[](std::size_t axis) const { return (&x)[axis]; }
};

/// A symmetric 3x3 matrix in two rows.
struct SymmetricRows {
  Row diagonal;      ///< xx, yy, zz
  Row off_diagonal;  ///< xy, xz, yz
};

/// A rigid motion in floats, row by row; `w` is the translation.
struct Motion {
  Row x{1, 0, 0, 0}, y{0, 1, 0, 0}, z{0, 0, 1, 0};
};

/// Points as columns, for walking through them in order.
struct Columns {
  Buffer<float> x, y, z;
};

template <class... Vectors>
std::size_t bytes_in(const Vectors&... vectors) {
  return ((vectors.capacity() * sizeof(typename Vectors::value_type)) + ...);
}

}  // namespace scanfactor
