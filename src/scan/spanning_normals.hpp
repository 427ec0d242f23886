// Normals for a cloud that is not thinned. A spinning sensor's points lie far closer along a line than the lines do to
// each other, so a point's nearest neighbours show only its line, and the range noise decides the normal.
#pragma once

#include "index/kd_tree.hpp"

namespace scanfactor {

/// As fit_normals(). A point whose neighbours span no surface takes the normal of the nearest point in ever coarser
/// copies, until one's neighbours do.
std::vector<Row> spanning_normals(const KdTree& tree, std::size_t neighbors, double spacing);

}  // namespace scanfactor
