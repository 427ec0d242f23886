#include "scanfactor/graph/refine.hpp"

#include "cloud/deskew.hpp"
#include "common/parallel.hpp"
#include "common/require.hpp"
#include "graph/mapping/scan_graph.hpp"
#include "graph/mapping/sweep_graph.hpp"
#include "registration/local/evaluator.hpp"

namespace scanfactor {
namespace {

template <class Input>
Refinement refine_scans(const std::vector<Input>& scans, const std::vector<Pose>& initial,
                        const RefineOptions& options) {
  ScanGraph graph(scans, initial, options);
  if (options.optimizer == Optimizer::isam2) {
    graph.descend_incrementally();
  } else {
    graph.descend_together();
  }
  graph.judge_pairs();
  if (!graph.all_pairs_trusted()) {
    graph.mend_splits();
    graph.descend_without_bad_pairs();
    graph.judge_pairs();
  }
  return graph.result();
}

/// Takes the first scan as it is, and deskews each later one against the one before. That gives a start from which the
/// graph of both ends converges, and shows which scans are `swept`.
Refinement deskewed_in_pairs(std::vector<Cloud> scans, const Refinement& rough, const RefineOptions& options,
                             const RefineOptions& rigid, std::vector<bool>& swept) {
  std::vector<Pose> poses = rough.poses;
  Counts counts = rough.counts;
  std::vector<Pose> motions(scans.size(), Pose::Identity());
  for (std::size_t i = 1; i < scans.size(); ++i) {
    if (TimeSpan(scans[i]).is_instant()) continue;
    const Alignment found = align(scans[i - 1], scans[i], rough.poses[i - 1].inverse() * rough.poses[i], {options, {}});
    counts = counts + found.counts;
    if (!found.trusted()) continue;
    motions[i] = found.T_target_source.inverse() * *found.T_target_end;
    scans[i] = deskewed(std::move(scans[i]), Pose::Identity(), motions[i]);
    poses[i] = FreeAxes(options.lock).nearest(rough.poses[i], poses[i - 1] * found.T_target_source);
    swept[i] = true;
  }
  const bool moved = std::count(swept.begin(), swept.end(), true) > 0;
  Refinement result = moved ? refine_scans(scans, poses, rigid) : rough;
  if (moved) result.counts = result.counts + counts;
  result.T_begin_end = std::move(motions);
  return result;
}

Refinement refine_sweeps(std::vector<Cloud> scans, const std::vector<Pose>& initial, const RefineOptions& options) {
  for (std::size_t i = 1; i < scans.size(); ++i) require_times(scans[i], fmt::format("scan {}", i));
  RefineOptions rigid = options;
  rigid.cost.method = entry_of(options.cost.method).base_method;
  std::vector<bool> swept(scans.size());
  Refinement result = deskewed_in_pairs(scans, refine_scans(scans, initial, rigid), options, rigid, swept);
  if (std::count(swept.begin(), swept.end(), true) == 0) return result;
  const bool settled = refine_both_ends(scans, swept, options, result);

  for (std::size_t i = 0; i < scans.size(); ++i) {
    if (swept[i]) scans[i] = deskewed(std::move(scans[i]), Pose::Identity(), result.T_begin_end[i]);
  }
  ScanGraph straight(scans, result.poses, rigid);
  straight.take_as_descended(settled);
  straight.judge_pairs();
  Refinement judged = straight.result();
  result.pairs = std::move(judged.pairs);
  result.pieces = std::move(judged.pieces);
  return result;
}

/// Deskewing changes the points, so what the scans have built is of no use here.
Refinement refine_sweeps(const std::vector<Scan>& scans, const std::vector<Pose>& initial, RefineOptions options) {
  std::vector<Cloud> clouds;
  options.scan = {0.0, ScanData::of(scans[0])->neighbors()};
  for (const Scan& scan : scans) {
    clouds.push_back(ScanData::of(scan)->cloud());
    options.scan.voxel_size = std::max(*options.scan.voxel_size, scan.spacing());
  }
  return refine_sweeps(std::move(clouds), initial, options);
}

template <class Input>
Refinement refine_inputs(const std::vector<Input>& scans, const std::vector<Pose>& initial,
                         const RefineOptions& options) {
  options.validate();
  require_not_negative("window", options.window);
  require_within("min_overlap", options.min_overlap, 0, 1);
  if (scans.empty()) throw std::invalid_argument("there are no scans to refine");
  if (initial.size() != scans.size()) {
    throw std::invalid_argument(fmt::format("there are {} scans but {} initial poses", scans.size(), initial.size()));
  }
  Refinement result;
  with_threads(options.threads, [&] {
    const bool sweeps = entry_of(options.cost.method).family == Family::continuous_time;
    result = sweeps ? refine_sweeps(scans, initial, options) : refine_scans(scans, initial, options);
  });
  return result;
}

}  // namespace

Refinement refine(const std::vector<Cloud>& scans, const std::vector<Pose>& initial, const RefineOptions& options) {
  return refine_inputs(scans, initial, options);
}

template <>
Refinement refine<void>(const std::vector<Scan>& scans, const std::vector<Pose>& initial,
                        const RefineOptions& options) {
  return refine_inputs(scans, initial, options);
}

}  // namespace scanfactor
