// Locked axes in a graph. GTSAM's poses move in all six coordinates, so a strong prior holds the locked ones while it
// optimizes, and the caller then puts them back exactly.
#pragma once

#include <memory>

#include "graph/mapping/pose_graph.hpp"
#include "registration/local/free_axes.hpp"

namespace scanfactor {

/// A cost of `T_world_scan` that is zero wherever `free_axes` can take `initial`. Elsewhere a shift has the curvature
/// `stiffness`, and a turn counts as the shift that it gives at `radius`.
std::shared_ptr<const Cost> make_lock_cost(const FreeAxes& free_axes, const Pose& initial, double stiffness,
                                           double radius);

/// For a lock beside a matching cost with this Hessian.
double lock_stiffness_beside(const Matrix6& H);

/// Gives the link's source a lock, if it has locked axes, that suits the link's cost at `T_target_source`.
void lock_source(Link& link, const FreeAxes& free_axes, const Pose& initial, const Pose& T_target_source);

}  // namespace scanfactor
