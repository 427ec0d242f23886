// The median splits of a KdTree, in vector lanes.
#pragma once

#include "index/kd_tree.hpp"

namespace scanfactor {

/// Puts the first `count` points into the order of the leaves, and gives their boxes. `order` gets where each point
/// stood before. Each split leaves half of the leaves, rounded down, on its lower side. The columns are padded, and
/// their padding ends as copies of the last point.
std::vector<KdTree::Box> split_into_leaves(Columns& points, std::size_t count, std::vector<std::uint32_t>& order);

}  // namespace scanfactor
