#include "graph/mapping/refine_run.hpp"

#include <algorithm>

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "cost/lidar/make_cost.hpp"
#include "cost/lidar/method_table.hpp"
#include "graph/mapping/refine_together.hpp"
#include "graph/pieces.hpp"
#include "registration/local/evaluator.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

/// Coarser levels pull sparse scans away from a good start, so they are used only where the start proves bad: where
/// more than this share of the scans are left with no trusted pair.
constexpr int fine_levels = 2;
constexpr double most_loose_share = 0.25;
/// In the second, the map is made of scans that the first has sharpened.
constexpr int rounds_with_neighbors = 2;
/// So many earlier scans make the map that may tie a scan. Older ones add little to what it sees.
constexpr std::size_t scans_looked_back = 8;

double loose_share_of(const Refinement& run) {
  std::vector<bool> is_held(run.poses.size());
  for (const PairVerdict& pair : run.pairs) is_held[pair.source] = is_held[pair.source] || pair.trusted();
  return static_cast<double>(std::count(is_held.begin() + 1, is_held.end(), false)) /
         static_cast<double>(is_held.size() - 1);
}

/// The verdict on the scan in the map. A trusted pose replaces `T_world_scan`.
Verdict match_in(const Scan& map, const Scan& scan, const RefineOptions& options, Pose& T_world_scan) {
  const auto &target = ScanData::of(map), &source = ScanData::of(scan);
  const double spacing = scan.spacing();
  const Pose T_world_origin = translation_by(target->origin()), T_cloud_origin = translation_by(source->origin());
  const FreeAxes free_axes(options.lock, -source->origin());
  SolverOptions solver = with_usual_matches(options.solver, spacing);
  solver.on_iteration = nullptr;
  const Solution found = solve(*make_scan_cost(target, source, with_defaults(options.cost, spacing), Frames::origins),
                               T_world_origin.inverse() * T_world_scan * T_cloud_origin, solver, free_axes);
  const Pose& T = found.T_target_source;
  const Verdict verdict = judge(gather_evidence(*target, *source, T), spacing, Pyramid::of(scan).radius(), T, free_axes,
                                found.converged, limits_when_predicted)
                              .verdict;
  if (verdict.trusted()) T_world_scan = T_world_origin * T * T_cloud_origin.inverse();
  return in_cloud_frame(verdict, T_cloud_origin);
}

using Scans = std::vector<std::optional<Scan>>;

template <class Wanted>
Scan map_of(const Scans& scans, const std::vector<Pose>& poses, const ScanOptions& options, const Wanted& wanted) {
  Cloud map;
  for (std::size_t i = 0; i < scans.size(); ++i) {
    if (!wanted(i)) continue;
    for (const Eigen::Vector3d& point : scans[i]->points()) map.points.emplace_back(poses[i] * point);
  }
  return Scan(map, {scans[0]->spacing(), options.neighbors});
}

/// The odd scans with the map of the even ones, and then the reverse: no scan meets its own points.
void match_with_neighbors(const Scans& scans, const RefineOptions& options, std::vector<Pose>& poses) {
  const Pose first = poses[0];
  for (int turn = 1; turn <= 2 * rounds_with_neighbors; ++turn) {
    const std::size_t parity = turn % 2;
    const Scan map = map_of(scans, poses, options.scan, [&](std::size_t i) { return i % 2 != parity; });
    parallel_for((scans.size() + 1 - parity) / 2,
                 [&](std::size_t k) { match_in(map, *scans[2 * k + parity], options, poses[2 * k + parity]); });
  }
  const Pose back = first * poses[0].inverse();
  for (Pose& pose : poses) pose = FreeAxes(options.lock).nearest(pose, back * pose);
}

/// A scan that no pair ties to the latest piece before it may still fit the map of that piece, where it lies.
void tie_to_earlier_maps(const Scans& scans, const RefineOptions& options, Refinement& run) {
  Pieces pieces(scans.size());
  for (const PairVerdict& pair : run.pairs) {
    if (pair.trusted()) pieces.tie(pair.target, pair.source);
  }
  for (std::size_t source = 1; source < scans.size(); ++source) {
    if (pieces.first_of(source) == 0) continue;
    const auto is_recent = [&](std::size_t i) { return i < source && i + scans_looked_back >= source; };
    const auto can_hold = [&](std::size_t i) {
      return pieces.first_of(i) != pieces.first_of(source) && (i == 0 || pieces.first_of(i) < i);
    };
    std::size_t target = source - 1;
    while (is_recent(target) && !can_hold(target)) --target;
    if (!is_recent(target)) continue;
    const Scan map = map_of(scans, run.poses, options.scan, [&](std::size_t i) {
      return is_recent(i) && pieces.first_of(i) == pieces.first_of(target);
    });
    Pose found = run.poses[source];
    const PairVerdict tie = {match_in(map, *scans[source], options, found), target, source};
    const Pose T_cloud_origin = Pyramid::of(*scans[source]).T_cloud_origin();
    if (is_bad(tie) || distance_between(found * T_cloud_origin, run.poses[source] * T_cloud_origin,
                                        Pyramid::of(*scans[source]).radius()) > map.spacing())
      continue;
    const auto same = std::find_if(run.pairs.begin(), run.pairs.end(), [&](const PairVerdict& pair) {
      return pair.target == target && pair.source == source;
    });
    (same != run.pairs.end() ? *same : run.pairs.emplace_back()) = tie;
    if (tie.trusted()) pieces.tie(target, source);
  }
}

Refinement by_pairs_and_neighbors(const std::vector<Cloud>& scans, const std::vector<Pose>& initial,
                                  const RefineOptions& options) {
  Refinement run = refine_together(scans, initial, options, Partners::few);
  if (family_of(options.cost.method) != MethodFamily::geometric) return run;
  Scans prepared(scans.size());
  parallel_for(scans.size(), [&](std::size_t i) { prepared[i].emplace(scans[i], options.scan); });
  match_with_neighbors(prepared, options, run.poses);
  tie_to_earlier_maps(prepared, options, run);
  return run;
}

}  // namespace

Refinement refine_run(const std::vector<Cloud>& scans, const std::vector<Pose>& initial, const RefineOptions& options) {
  RefineOptions cautious = options;
  cautious.levels = options.levels.value_or(fine_levels);
  Refinement fine = by_pairs_and_neighbors(scans, initial, cautious);
  if (options.levels || loose_share_of(fine) <= most_loose_share) return fine;
  Refinement wide = by_pairs_and_neighbors(scans, initial, options);
  fine.counts = wide.counts = fine.counts + wide.counts;
  return 2 * loose_share_of(wide) < loose_share_of(fine) ? wide : fine;
}

}  // namespace scanfactor
