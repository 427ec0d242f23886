#include "graph/mapping/refine_together.hpp"

#include <fmt/core.h>

#include "cloud/deskew.hpp"
#include "graph/mapping/scan_graph.hpp"
#include "graph/mapping/sweep_graph.hpp"
#include "registration/local/evaluator.hpp"

namespace scanfactor {
namespace {

template <class Input>
Refinement refine_scans(const std::vector<Input>& scans, const std::vector<Pose>& initial, const RefineOptions& options,
                        Partners partners) {
  ScanGraph graph(scans, initial, options, partners);
  if (options.optimizer == Optimizer::isam2) {
    graph.descend_incrementally();
  } else {
    graph.descend_together();
  }
  graph.judge_pairs();
  if (!graph.all_pairs_trusted() || graph.has_grown_samples()) {
    graph.mend_splits();
    graph.descend_without_bad_pairs();
    graph.judge_pairs();
  }
  return graph.result();
}

/// Takes the first scan as it is, and deskews each later one against the one before. That gives a start from which the
/// graph of both ends converges, and shows which scans are `swept`.
Refinement deskewed_in_pairs(std::vector<Cloud> scans, const Refinement& rough, const RefineOptions& options,
                             const RefineOptions& rigid, Partners partners, std::vector<bool>& swept) {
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
  Refinement result = moved ? refine_scans(scans, poses, rigid, partners) : rough;
  if (moved) result.counts = result.counts + counts;
  result.T_begin_end = std::move(motions);
  return result;
}

Refinement refine_sweeps(std::vector<Cloud> scans, const std::vector<Pose>& initial, const RefineOptions& options,
                         Partners partners) {
  for (std::size_t i = 1; i < scans.size(); ++i) require_times(scans[i], fmt::format("scan {}", i));
  RefineOptions rigid = options;
  rigid.cost.method = entry_of(options.cost.method).base_method;
  std::vector<bool> swept(scans.size());
  Refinement result =
      deskewed_in_pairs(scans, refine_scans(scans, initial, rigid, partners), options, rigid, partners, swept);
  if (std::count(swept.begin(), swept.end(), true) == 0) return result;
  const bool settled = refine_both_ends(scans, swept, options, result);

  for (std::size_t i = 0; i < scans.size(); ++i) {
    if (swept[i]) scans[i] = deskewed(std::move(scans[i]), Pose::Identity(), result.T_begin_end[i]);
  }
  ScanGraph straight(scans, result.poses, rigid, partners);
  straight.take_as_descended(settled);
  straight.judge_pairs();
  Refinement judged = straight.result();
  result.pairs = std::move(judged.pairs);
  result.pieces = std::move(judged.pieces);
  result.doubts = std::move(judged.doubts);
  return result;
}

/// Deskewing changes the points, so what the scans have built is of no use here.
Refinement refine_sweeps(const std::vector<Scan>& scans, const std::vector<Pose>& initial, RefineOptions options,
                         Partners partners) {
  std::vector<Cloud> clouds;
  options.scan = {0.0, ScanData::of(scans[0])->neighbors()};
  for (const Scan& scan : scans) {
    clouds.push_back(ScanData::of(scan)->cloud());
    options.scan.voxel_size = std::max(*options.scan.voxel_size, scan.spacing());
  }
  return refine_sweeps(std::move(clouds), initial, options, partners);
}

}  // namespace

template <class Input>
Refinement refine_together(const std::vector<Input>& scans, const std::vector<Pose>& initial,
                           const RefineOptions& options, Partners partners) {
  const bool sweeps = family_of(options.cost.method) == MethodFamily::continuous_time;
  return sweeps ? refine_sweeps(scans, initial, options, partners) : refine_scans(scans, initial, options, partners);
}

template Refinement refine_together(const std::vector<Cloud>&, const std::vector<Pose>&, const RefineOptions&,
                                    Partners);
template Refinement refine_together(const std::vector<Scan>&, const std::vector<Pose>&, const RefineOptions&, Partners);

}  // namespace scanfactor
