// Scans that are all in memory, refined in one graph, by a rigid method or a continuous-time one.
#pragma once

#include "graph/mapping/pair_selection.hpp"
#include "scanfactor/graph/refine.hpp"

namespace scanfactor {

/// refine() for arguments that have been checked. Input is Cloud or Scan.
template <class Input>
Refinement refine_together(const std::vector<Input>& scans, const std::vector<Pose>& initial,
                           const RefineOptions& options, Partners partners);

}  // namespace scanfactor
