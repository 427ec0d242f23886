#pragma once

#include "registration/freedom.hpp"

namespace scanfactor {

/// minimize(), for callers that have checked their arguments.
Solution solve(const Cost& cost, const Pose& initial, const SolverOptions& options, const Freedom& freedom);

void check(const SolverOptions& options);

/// The options for one of several levels: a coarse one stops sooner, and the callback counts from the start.
SolverOptions at_level(const SolverOptions& options, int level, const Counts& so_far);

}  // namespace scanfactor
