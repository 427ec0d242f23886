#include "scanfactor/graph/refine.hpp"

#include "graph/scan_graph.hpp"
#include "support/parallel.hpp"
#include "support/require.hpp"

namespace scanfactor {
namespace {

Refinement refine_scans(const std::vector<Cloud>& scans, const std::vector<Pose>& initial,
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

}  // namespace

Refinement refine(const std::vector<Cloud>& scans, const std::vector<Pose>& initial, const RefineOptions& options) {
  check(options);
  require_not_negative("window", options.window);
  require_within("min_overlap", options.min_overlap, 0, 1);
  if (scans.empty()) throw std::invalid_argument("there are no scans to refine");
  if (initial.size() != scans.size()) {
    throw std::invalid_argument(fmt::format("there are {} scans but {} initial poses", scans.size(), initial.size()));
  }
  Refinement result;
  with_threads(options.threads, [&] { result = refine_scans(scans, initial, options); });
  return result;
}

}  // namespace scanfactor
