#include "graph/mapping/pair_selection.hpp"

#include <algorithm>

#include "common/parallel.hpp"
#include "registration/quality/overlap.hpp"

namespace scanfactor {
namespace {

double share_near(const Pyramid& target, const Pyramid& source, const Pose& T_target_source) {
  // Wide, since the poses are rough.
  const double reach = std::max(1.5 * target.coarsest().spacing(), target.radius() / 4);
  return share_within(reach, target.coarsest(), source.coarsest(), T_target_source);
}

bool overlap_enough(const Pyramid& a, const Pyramid& b, const Pose& T_a_b, double min_overlap) {
  if (T_a_b.translation().norm() > 4 * (a.radius() + b.radius())) return min_overlap == 0;
  return share_near(a, b, T_a_b) >= min_overlap || share_near(b, a, T_a_b.inverse()) >= min_overlap;
}

}  // namespace

std::vector<ScanPair> overlapping_pairs(const std::vector<Pyramid>& scans, const std::vector<Pose>& poses, int window,
                                        double min_overlap) {
  std::vector<std::vector<ScanPair>> by_source(scans.size());
  parallel_for(scans.size(), [&](std::size_t source) {
    const std::size_t first = window == 0 ? 0 : source - std::min<std::size_t>(source, window);
    for (std::size_t target = first; target < source; ++target) {
      if (overlap_enough(scans[target], scans[source], poses[target].inverse() * poses[source], min_overlap)) {
        by_source[source].push_back({target, source});
      }
    }
  });
  std::vector<ScanPair> pairs;
  for (const std::vector<ScanPair>& some : by_source) pairs.insert(pairs.end(), some.begin(), some.end());
  return pairs;
}

}  // namespace scanfactor
