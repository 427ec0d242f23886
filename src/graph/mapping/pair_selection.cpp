#include "graph/mapping/pair_selection.hpp"

#include <algorithm>
#include <array>
#include <numeric>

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

/// The scan before the source is always among them, since the order of a recording says more than rough poses.
std::vector<std::size_t> few_of(std::vector<std::size_t> targets, std::size_t source, const std::vector<Pose>& poses,
                                const std::vector<Pyramid>& scans) {
  constexpr std::array<std::size_t, 4> ranks = {0, 1, 3, 7};
  if (targets.size() <= ranks.size()) return targets;
  std::vector<std::size_t> chosen = {targets.back()};
  const auto distance = [&](std::size_t target) {
    const auto sensor = [&](std::size_t scan) -> Eigen::Vector3d {
      return poses[scan] * Eigen::Vector3d(-scans[scan].surface().origin());
    };
    return std::pair((sensor(target) - sensor(source)).squaredNorm(), source - target);
  };
  const std::size_t count = std::min(targets.size(), ranks.back() + 1);
  std::partial_sort(targets.begin(), targets.begin() + static_cast<std::ptrdiff_t>(count), targets.end(),
                    [&](std::size_t a, std::size_t b) { return distance(a) < distance(b); });
  for (const std::size_t rank : ranks) {
    if (rank < count && targets[rank] != source - 1) chosen.push_back(targets[rank]);
  }
  std::sort(chosen.begin(), chosen.end());
  return chosen;
}

}  // namespace

std::vector<ScanPair> overlapping_pairs(const std::vector<Pyramid>& scans, const std::vector<Pose>& poses, int window,
                                        double min_overlap, Partners partners) {
  std::vector<std::vector<ScanPair>> by_source(scans.size());
  parallel_for(scans.size(), [&](std::size_t source) {
    const std::size_t first = window == 0 ? 0 : source - std::min<std::size_t>(source, window);
    std::vector<std::size_t> targets(source - first);
    std::iota(targets.begin(), targets.end(), first);
    if (partners == Partners::few) targets = few_of(std::move(targets), source, poses, scans);
    for (const std::size_t target : targets) {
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
