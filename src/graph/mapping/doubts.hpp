// The verdict on a map as a whole: where it contradicts itself, and where nothing holds it.
#pragma once

#include "registration/quality/free_space.hpp"
#include "scanfactor/graph/slam.hpp"

namespace scanfactor {

/// A stretch of at most so many weak scans is held by the scans on both sides of it.
inline constexpr std::size_t longest_held_stretch = 10;

/// Adds a doubt for each of the pairs that lies in one piece and contradicts() by this `fraction`.
void add_contradictions(const std::vector<PairVerdict>& pairs, double fraction, Refinement& map);

/// Adds a doubt for the first of the pairs between each two pieces.
void add_lookalikes(const std::vector<PairVerdict>& refused, Refinement& map);

/// Adds a doubt for each stretch of scans that odometry did not trust, unless its neighbours or its prediction hold it.
void add_loose_stretches(const std::vector<ScanPose>& odometry, Refinement& map);

}  // namespace scanfactor
