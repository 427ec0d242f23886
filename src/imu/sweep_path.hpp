// Deskewing by a motion of any shape, given as poses at even instants.
#pragma once

#include <utility>
#include <vector>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// As InertialState::sweep. There are at least two.
using SweepPath = std::vector<std::pair<double, Pose>>;

/// Moves each point by the pose at its own time. A non-return stays at (0, 0, 0).
void deskew(Cloud& scan, const SweepPath& path);

}  // namespace scanfactor
