// The last optimization of a map: matching factors between all submaps that overlap (Koide et al. 2021). It goes
// through the submaps in windows that fit in memory, and a pair outside the window stands in the graph by its last
// linearization. A recording of a few thousand scans is one window.
#pragma once

#include "graph/mapping/loop_search.hpp"

namespace scanfactor {

/// Moves the graph's poses, and returns the pairs that took part.
std::vector<FoundLoop> match_submaps(SubmapStore& submaps, LoopGraph& graph, const FreeAxes& free_axes);

}  // namespace scanfactor
