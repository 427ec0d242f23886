// The grid cell of many points at once, as 64-bit keys. This is the part of thinning that vector lanes can do.
#pragma once

#include <cstdint>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

inline constexpr std::uint64_t no_key = ~std::uint64_t{0};

/// Packs the indices of each point's cell into 21 bits each. A point that is not finite, or is a million cells from
/// `center`, gets no_key; and so does (0, 0, 0), unless `keeps_origin`.
void find_cell_keys(const Eigen::Vector3d* points, std::size_t count, double cells_per_length,
                    const Eigen::Vector3d& center, bool keeps_origin, std::uint64_t* keys);

}  // namespace scanfactor
