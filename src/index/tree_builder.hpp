// The median splits of a KdTree, in vector lanes.
#pragma once

#include "index/kd_tree.hpp"

namespace scanfactor {

/// Puts the first `count` points, and `order` with them, into the order of the leaves, and gives their boxes. Each
/// split leaves half of the leaves, rounded down, on its lower side. The arrays are padded, and the columns' padding
/// ends as copies of the last point.
std::vector<KdTree::Box> split_into_leaves(Columns& points, std::vector<std::uint32_t>& order, std::size_t count);

}  // namespace scanfactor
