#pragma once

#include "registration/pyramid.hpp"
#include "registration/verdict.hpp"

namespace scanfactor {

struct PairAlignment {
  Pose T_target_source;
  Judgement judgement;
  Counts counts;
};

/// align() for scans that are ready. Poses and the verdict are for their origins.
PairAlignment align_pair(const Pyramid& target, const Pyramid& source, const Pose& initial, const Schedule& schedule,
                         const SolverOptions& options, const Freedom& freedom = Freedom());

}  // namespace scanfactor
