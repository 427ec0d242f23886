// Surface normals by principal components of each point's neighbours (Hoppe et al. 1992), with their planarity.
#pragma once

#include <vector>

#include "index/kd_tree.hpp"

namespace scanfactor {

inline constexpr std::size_t max_neighbors = 64;

struct NormalOptions {
  std::size_t neighbors;  ///< The point itself is one.
  double spacing;
  Row upright = {};  ///< If it is not zero, the points are the outline of walls that run along this unit vector.
};

/// Unit normals of either sign for at most `run_size` of the tree's points, each fitted to its nearest neighbours.
/// `w` says how far a normal can be believed: 1 on a plane filled at this spacing, 0 on a line or in a blob, and
/// little where neighbours are far apart, since a scan line that bends around a corner is flat too.
/// `widths`, if given, gets the variance of each point's neighbours along their second axis. Both are padded.
void fit_normals(const KdTree& tree, const NormalOptions& options, const std::int32_t* points, std::size_t count,
                 Row* normals, float* widths = nullptr);

/// The same for every point, in the tree's order.
std::vector<Row> fit_normals(const KdTree& tree, const NormalOptions& options, std::vector<float>& widths);

/// For the same neighbourhoods, how like a line each is (`x`) and how like a plane (`y`), from 0 to 1.
std::vector<Row> measure_shapes(const KdTree& tree, std::size_t neighbors);

}  // namespace scanfactor
