// The solver of one pose, as the levels of a registration and odometry call it.
#pragma once

#include "registration/local/free_axes.hpp"

namespace scanfactor {

/// minimize(), for callers that have checked their arguments.
Solution solve(const Cost& cost, const Pose& initial, const SolverOptions& options, const FreeAxes& free_axes);

void check(const SolverOptions& options);

/// With the tolerances that are not given. So small a move changes few matches, and those to points that are as good.
SolverOptions with_usual_matches(SolverOptions options, double spacing);

}  // namespace scanfactor
