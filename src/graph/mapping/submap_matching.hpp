// The last optimization of a map: matching factors between all submaps that overlap (Koide et al. 2021). It goes
// through the submaps in windows that fit in memory, and a pair outside the window stands in the graph by its last
// linearization. A recording of a few thousand scans is one window.
#pragma once

#include "graph/mapping/loop_search.hpp"
#include "scanfactor/graph/refine.hpp"

namespace scanfactor {

struct SubmapMatches {
  std::vector<FoundLoop> matched;
  /// Each pair that was tried, by its two middle scans, with the verdict on its pose after the optimization.
  std::vector<PairVerdict> placed;
};

/// Moves the graph's poses, and returns the pairs that took part.
SubmapMatches match_submaps(SubmapStore& submaps, LoopGraph& graph, const FreeAxes& free_axes);

}  // namespace scanfactor
