// The grid cell of many points at once, as 64-bit keys, and sums by cell: the parts of thinning that vector lanes can
// do.
#pragma once

#include <cstdint>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

inline constexpr std::uint64_t no_key = ~std::uint64_t{0};

/// A key's place in a table of 2^bits. Each of its three indices meets a step of the R3 low-discrepancy sequence, so
/// nearby cells land far apart.
inline constexpr std::uint64_t key_multiplier = 0xd1b54d5e4c232e4b;
inline std::uint64_t slot_of(std::uint64_t key, int bits) { return key * key_multiplier >> (64 - bits); }

struct KeyRule {
  double cells_per_length;
  Eigen::Vector3d center;
  bool keeps_origin;
  int slot_bits;
};

/// Packs the indices of each point's cell into 21 bits each, and gives that key's slot_of(). A point that is not
/// finite, or is a million cells from the centre, gets no_key; and so does (0, 0, 0), unless the rule keeps it.
/// The outputs need room for a multiple of 8. It says whether a point may have been too far, and has the cache fetch
/// `count` points from `wanted_next`.
bool find_cell_keys(const Eigen::Vector3d* points, std::size_t count, const Eigen::Vector3d* wanted_next,
                    const KeyRule& rule, std::uint64_t* keys, std::uint64_t* slots);

struct PlaceSum {
  double x, y, z, count;
};

/// Adds each point to `sums[cell + 1]`, which is the first for a point with no cell. There must be a point.
void add_points(const Eigen::Vector3d* points, const std::uint32_t* cells, std::size_t count, PlaceSum* sums);

}  // namespace scanfactor
