#include "graph/mapping/pose_graph.hpp"

#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>

#include "common/se3.hpp"
#include "graph/gtsam_compat.hpp"
#include "graph/mapping/link_factors.hpp"
#include "registration/local/stopping_rule.hpp"

namespace scanfactor {
namespace {

gtsam::LevenbergMarquardtParams marquardt_settings(const gtsam::NonlinearFactorGraph& graph) {
  gtsam::LevenbergMarquardtParams settings;
  settings.ordering = gtsam::Ordering::Colamd(graph);
  // Relative to the Hessian, so that it suits every method and unit of length.
  damping_of(settings).diagonalDamping = true;
  damping_of(settings).minDiagonal = 1e-12;
  settings.lambdaInitial = 1e-5;
  settings.lambdaFactor = 100;
  settings.lambdaLowerBound = 1e-9;
  settings.lambdaUpperBound = 100;
  return settings;
}

/// How far the link's points moved against its target, as a share of their radius.
double step_length(const Link& link, const std::vector<Pose>& before, const std::vector<Pose>& after) {
  const auto of = [&](std::size_t pose) {
    const PoseGap gap =
        gap_between(before[link.target].inverse() * before[pose], after[link.target].inverse() * after[pose]);
    return std::hypot(gap.rotation, gap.translation / link.radius);
  };
  return std::max(of(link.source), link.sweep_cost ? of(link.end) : 0);
}

}  // namespace

Descent optimize_together(const std::vector<Link>& links, const std::vector<bool>& fixed, const SolverOptions& options,
                          std::vector<Pose>& poses) {
  Descent descent = {{}, std::vector<bool>(links.size())};
  if (links.empty()) return descent;
  gtsam::NonlinearFactorGraph graph;
  const FactorBatch batch;
  for (const Link& link : links)
    add_factor(link, fixed[link.target] ? &poses[link.target] : nullptr, options.matches, batch, graph);
  const gtsam::KeyVector keys = graph.keyVector();
  gtsam::Values values;
  for (const gtsam::Key key : keys) values.insert(key, to_gtsam(poses[key]));

  gtsam::LevenbergMarquardtParams settings = marquardt_settings(graph);
  Counts& counts = descent.counts;
  StoppingRule stopping_rule(options.tolerance);
  for (bool moving = true; moving && counts.linearizations < options.max_iterations;) {
    // An optimizer remembers the error of its last step. With held matches that is out of date once they are found
    // again, so each iteration finds them first and then takes a new optimizer.
    if (options.matches.hold_through_trials) graph.linearize(values);
    gtsam::LevenbergMarquardtOptimizer optimizer(graph, values, settings);
    stopping_rule.note(optimizer.error());
    optimizer.iterate();
    values = optimizer.values();
    settings.lambdaInitial = std::min(optimizer.lambda(), 0.1);

    const std::vector<Pose> before = poses;
    for (const gtsam::Key key : keys) poses[key] = from_gtsam(values.at<gtsam::Pose3>(key));
    moving = false;
    for (std::size_t i = 0; i < links.size(); ++i) {
      descent.settled[i] = step_length(links[i], before, poses) < stopping_rule.tolerance();
      moving = moving || !descent.settled[i];
    }
    counts = {counts.linearizations + 1, counts.trials + std::max(1, optimizer.getInnerIterations()),
              match_updates_in(graph)};
    if (options.on_iteration) options.on_iteration({0, counts, optimizer.error(), optimizer.lambda()});
  }
  descent.tolerance = stopping_rule.tolerance();
  return descent;
}

}  // namespace scanfactor
