// Surface normals by principal components of each point's neighbours (Hoppe et al. 1992), with their planarity.
#pragma once

#include <vector>

#include "index/kd_tree.hpp"

namespace scanfactor {

inline constexpr std::size_t max_neighbors = 64;

/// Unit normals of either sign, in the tree's order, each fitted to a point's `neighbors` nearest (itself included).
/// `w` says how far a normal can be believed: 1 on a plane filled at this `spacing`, 0 on a line or in a blob, and
/// little where neighbours are far apart, since a scan line that bends around a corner is flat too.
/// A non-zero `upright` treats the points as the outline of walls that run along that unit vector.
/// `widths`, if given, gets the variance of each point's neighbours along their second axis.
std::vector<Row> fit_normals(const KdTree& tree, std::size_t neighbors, double spacing, const Row& upright = {},
                             std::vector<float>* widths = nullptr);

/// For the same neighbourhoods, how like a line each is (`x`) and how like a plane (`y`), from 0 to 1.
std::vector<Row> measure_shapes(const KdTree& tree, std::size_t neighbors);

}  // namespace scanfactor
