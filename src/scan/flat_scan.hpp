// Recognizing the scans of a planar scanner, whose normals must be fitted in its plane.
#pragma once

#include "index/kd_tree.hpp"

namespace scanfactor {

/// If the points are curves in one plane, as a 2D scanner gives them, that plane's normal; otherwise zeros.
/// A plane fitted to such points is the scanner's own, while the walls that it saw stand upright on it.
Row upright_of_2d_scan(const KdTree& tree, double spacing);

}  // namespace scanfactor
