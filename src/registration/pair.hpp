// One registration from start to verdict: coarse to fine, a more cautious second try, and a prior where it is
// degenerate.
#pragma once

#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/schedule.hpp"
#include "registration/quality/verdict.hpp"

namespace scanfactor {

struct PairAlignment {
  Pose T_target_source;
  Judgement judgement;
  Counts counts;
  double tolerance = 0;
};

/// Descends from the level `coarsest` to the finest, and again there for as long as the verdict asks for a larger
/// sample. It stops at a verdict that needs all points.
PairAlignment descend_on_sample(CoarseToFine& descent, int coarsest, const Pyramid& target, const Pyramid& source,
                                const Schedule& schedule, const Pose& start, const FreeAxes& free_axes,
                                const CoarseToFine::AreNear& are_near = {});

/// Whether the first has so many more points that the second can see only a part of it.
bool is_map_beside(const Pyramid& map, const Pyramid& scan);

/// The same alignment with target and source exchanged.
PairAlignment reversed(PairAlignment alignment);

/// align() for scans that are ready. Poses and the verdict are for their origins.
PairAlignment align_pair(const Pyramid& target, const Pyramid& source, const Pose& initial, const Schedule& schedule,
                         const SolverOptions& options, const FreeAxes& free_axes = FreeAxes());

}  // namespace scanfactor
