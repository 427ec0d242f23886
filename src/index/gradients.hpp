// Intensity gradients on the surface (Park, Zhou and Koltun 2017), which give the photometric residual its derivative.
#pragma once

#include <vector>

#include "index/kd_tree.hpp"

namespace scanfactor {

/// The gradient of `values` on each point's tangent plane, by least squares over its nearest `neighbors`. All arrays
/// are in the tree's order, and `w` is the point's own value.
std::vector<Row> fit_gradients(const KdTree& tree, const std::vector<Row>& normals, const std::vector<float>& values,
                               std::size_t neighbors);

}  // namespace scanfactor
