// Deskewing by a motion of any shape, given as poses at even instants.
#pragma once

#include <utility>
#include <vector>

#include "common/function_ref.hpp"
#include "scanfactor/cloud.hpp"
#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// As InertialState::sweep. There are at least two.
using SweepPath = std::vector<std::pair<double, Pose>>;

/// A sweep of this span round time 0, whose poses are asked for in the order of time. It is empty for a span of 0.
SweepPath path_through(double span, FunctionRef<Pose(double seconds)> pose_at);
/// The same at a constant twist.
SweepPath path_at(const Vector6& twist, double span);

/// Moves each point by the pose at its own time. A non-return stays at (0, 0, 0).
void deskew(Cloud& scan, const SweepPath& path);

}  // namespace scanfactor
