// Which scans refine() matches with which, by their overlap at the coarsest level.
#pragma once

#include <vector>

#include "scan/pyramid.hpp"

namespace scanfactor {

struct ScanPair {
  std::size_t target;
  std::size_t source;
};

enum class Partners {
  all,  ///< Every earlier scan that overlaps. Their number can grow with the set's.
  few,  ///< The nearest two, which overlap most, and two farther ones, which keep small errors from adding up.
};

/// The pairs worth matching, ordered by source and then by target. Poses are those of the pyramids' origins.
std::vector<ScanPair> overlapping_pairs(const std::vector<Pyramid>& scans, const std::vector<Pose>& poses, int window,
                                        double min_overlap, Partners partners);

}  // namespace scanfactor
