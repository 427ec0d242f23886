#include <gtsam/nonlinear/ISAM2.h>

#include "graph/mapping/link_factors.hpp"

namespace scanfactor {
namespace {

/// iSAM2 takes Gauss-Newton steps with no line search, so changing matches keep a pose trembling by about this much.
constexpr double relinearize_spacings = 0.01, scan_radius_spacings = 40;

gtsam::ISAM2Params isam_settings(double spacing) {
  const double shift = relinearize_spacings * spacing, turn = relinearize_spacings / scan_radius_spacings;
  gtsam::FastMap<char, gtsam::Vector> thresholds;
  thresholds['\0'] = (gtsam::Vector(6) << turn, turn, turn, shift, shift, shift).finished();
  gtsam::ISAM2Params settings;
  settings.relinearizeThreshold = thresholds;
  settings.relinearizeSkip = 1;
  settings.optimizationParams = gtsam::ISAM2GaussNewtonParams(turn / 10);
  return settings;
}

std::size_t inliers_of(const Link& link, const std::vector<Pose>& poses) {
  const Pose T_target_world = poses[link.target].inverse(), T_target_source = T_target_world * poses[link.source];
  return link.sweep_cost ? link.sweep_cost->linearize(T_target_source, T_target_world * poses[link.end]).inliers
                         : link.cost->linearize(T_target_source).inliers;
}

}  // namespace

struct IncrementalGraph::State {
  gtsam::ISAM2 isam;
  FactorBatch batch;
};

IncrementalGraph::IncrementalGraph(double spacing) : state_(new State{gtsam::ISAM2(isam_settings(spacing)), {}}) {}

IncrementalGraph::~IncrementalGraph() = default;

Descent IncrementalGraph::add(const std::vector<Link>& links, const SolverOptions& options, std::vector<Pose>& poses) {
  gtsam::ISAM2& isam = state_->isam;
  gtsam::NonlinearFactorGraph factors;
  for (const Link& link : links) {
    if (inliers_of(link, poses) == 0) continue;
    add_factor(link, isam.valueExists(link.target) ? nullptr : &poses[link.target], options.matches, state_->batch,
               factors);
  }
  if (factors.empty()) return {{}, std::vector<bool>(links.size(), true)};

  gtsam::Values initial;
  for (const gtsam::Key key : factors.keyVector()) {
    if (!isam.valueExists(key)) initial.insert(key, to_gtsam(poses[key]));
  }
  isam.update(factors, initial);
  Counts counts = {1, 1, 1};
  bool settled = false;
  while (!settled && counts.linearizations < options.max_iterations) {
    settled = isam.update().variablesRelinearized == 0;
    if (!settled) counts = {counts.linearizations + 1, counts.trials + 1, match_updates_in(factors)};
    if (options.on_iteration) options.on_iteration({0, counts, factors.error(isam.getLinearizationPoint()), 0});
  }
  const gtsam::Values estimate = isam.calculateEstimate();
  for (const gtsam::Key key : estimate.keys()) poses[key] = from_gtsam(estimate.at<gtsam::Pose3>(key));
  return {counts, std::vector<bool>(links.size(), settled), relinearize_spacings / scan_radius_spacings};
}

}  // namespace scanfactor
