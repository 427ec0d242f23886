#include "graph/mapping/refine_run.hpp"

#include <algorithm>

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "cost/lidar/make_cost.hpp"
#include "cost/lidar/method_table.hpp"
#include "graph/mapping/refine_together.hpp"
#include "registration/local/evaluator.hpp"
#include "registration/local/solver.hpp"
#include "registration/quality/verdict.hpp"

namespace scanfactor {
namespace {

/// Coarser levels pull sparse scans away from a good start, so they are used only where the start proves bad: where
/// more than this share of the scans are left with no trusted pair.
constexpr int fine_levels = 2;
constexpr double most_loose_share = 0.25;
/// In the second, the map is made of scans that the first has sharpened.
constexpr int rounds_with_neighbors = 2;
/// As for odometry's scans, whose poses are predicted too.
constexpr VerdictLimits limits = {0.003, 0.2};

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
  const SolverOptions solver = {
      options.solver.max_iterations, options.solver.tolerance, {1e-3, 0.03 * spacing, true}, {}};
  const Solution found = solve(*make_scan_cost(target, source, with_defaults(options.cost, spacing), Frames::origins),
                               T_world_origin.inverse() * T_world_scan * T_cloud_origin, solver, free_axes);
  const Pose& T = found.T_target_source;
  const Verdict verdict = judge(gather_evidence(*target, *source, T), spacing, Pyramid::of(scan).radius(), T, free_axes,
                                found.converged, limits)
                              .verdict;
  if (verdict.trusted()) T_world_scan = T_world_origin * T * T_cloud_origin.inverse();
  return in_cloud_frame(verdict, T_cloud_origin);
}

/// The odd scans with the map of the even ones, and then the reverse: no scan meets its own points.
void match_with_neighbors(const std::vector<Cloud>& clouds, const RefineOptions& options, Refinement& run) {
  std::vector<std::optional<Scan>> scans(clouds.size());
  parallel_for(clouds.size(), [&](std::size_t i) { scans[i].emplace(clouds[i], options.scan); });
  std::vector<Verdict> verdicts(scans.size());
  const Pose first = run.poses[0];
  for (int turn = 1; turn <= 2 * rounds_with_neighbors; ++turn) {
    const std::size_t parity = turn % 2;
    Cloud others;
    for (std::size_t i = 1 - parity; i < scans.size(); i += 2) {
      for (const Eigen::Vector3d& point : scans[i]->points()) others.points.emplace_back(run.poses[i] * point);
    }
    const Scan map(others, {scans[0]->spacing(), options.scan.neighbors});
    parallel_for((scans.size() + 1 - parity) / 2, [&](std::size_t k) {
      const std::size_t i = 2 * k + parity;
      verdicts[i] = match_in(map, *scans[i], options, run.poses[i]);
    });
  }
  for (PairVerdict& pair : run.pairs) {
    if (pair.target + 1 == pair.source && !pair.trusted() && !is_bad(verdicts[pair.source]))
      pair = {verdicts[pair.source], pair.target, pair.source};
  }
  const Pose back = first * run.poses[0].inverse();
  for (Pose& pose : run.poses) pose = FreeAxes(options.lock).nearest(pose, back * pose);
}

Refinement by_pairs_and_neighbors(const std::vector<Cloud>& scans, const std::vector<Pose>& initial,
                                  const RefineOptions& options) {
  Refinement run = refine_together(scans, initial, options, Partners::few);
  if (entry_of(options.cost.method).family == Family::geometric) match_with_neighbors(scans, options, run);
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
