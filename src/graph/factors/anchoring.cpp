#include <gtsam/nonlinear/NonlinearFactorGraph.h>

#include <stdexcept>

#include "graph/pieces.hpp"
#include "scanfactor/graph/matching_factor.hpp"

namespace scanfactor {

void check_anchored(const gtsam::NonlinearFactorGraph& graph, const gtsam::Values& values,
                    const gtsam::KeyFormatter& formatter) {
  const gtsam::KeyVector keys = graph.keyVector();  // Sorted.
  constexpr std::size_t world = 0;
  const auto place_of = [&](gtsam::Key key) {
    return 1 + (std::lower_bound(keys.begin(), keys.end(), key) - keys.begin());
  };
  Pieces pieces(1 + keys.size());
  for (const auto& factor : graph) {
    const auto* matching = dynamic_cast<const MatchingFactor*>(factor.get());
    if (!factor || (matching != nullptr && matching->inliers(values) == 0)) continue;
    for (const gtsam::Key key : *factor)
      pieces.tie(factor->size() == 1 ? world : place_of(factor->front()), place_of(key));
  }

  std::string loose;
  for (const std::vector<std::size_t>& piece : pieces.list()) {
    if (piece.front() == world) continue;
    for (const std::size_t place : piece) {
      if (!loose.empty()) loose += place == piece.front() ? "; " : ", ";
      loose += formatter(keys[place - 1]);
    }
  }
  if (!loose.empty())
    throw std::invalid_argument("no overlap or other factor ties these to a prior or a fixed pose: " + loose);
}

}  // namespace scanfactor
