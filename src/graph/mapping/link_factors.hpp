// The factors that both of refine()'s optimizers build, with the little damping that keeps a corridor solvable.
#pragma once

#include <gtsam/nonlinear/NonlinearFactorGraph.h>

#include "graph/mapping/pose_graph.hpp"
#include "scanfactor/graph/pose3.hpp"
#include "scanfactor/graph/sweep_factor.hpp"

namespace scanfactor {

/// Adds the link's factor. Keys are the scans' indices.
inline void add_factor(const Link& link, const Pose* fixed_target, const MatchControl& matches,
                       const FactorBatch& batch, gtsam::NonlinearFactorGraph& graph) {
  const MatchingFactorOptions options = {link.weight, 1e-5, matches, batch};
  if (link.source_prior) graph.emplace_shared<MatchingFactor>(gtsam::Pose3(), link.source, link.source_prior);
  const auto add = [&](const auto& target) {
    if (link.sweep_cost) {
      graph.emplace_shared<SweepFactor>(target, link.source, link.end, link.sweep_cost, options);
    } else {
      graph.emplace_shared<MatchingFactor>(target, link.source, link.cost, options);
    }
  };
  fixed_target != nullptr ? add(to_gtsam(*fixed_target)) : add(gtsam::Key{link.target});
}

/// The most searches that any of the graph's matching factors has made.
inline int match_updates_in(const gtsam::NonlinearFactorGraph& graph) {
  int most = 0;
  for (const auto& factor : graph) {
    if (const auto* matching = dynamic_cast<const MatchingFactor*>(factor.get()))
      most = std::max(most, matching->counts().match_updates);
    if (const auto* sweep = dynamic_cast<const SweepFactor*>(factor.get()))
      most = std::max(most, sweep->counts().match_updates);
  }
  return most;
}

}  // namespace scanfactor
