// Bundle adjustment by the Schur complement (Triggs et al. 2000), with each landmark moved to its optimum at every
// step. That takes far fewer steps than moving cameras and landmarks together.
#pragma once

#include <functional>

#include "scanfactor/bundle_problem.hpp"

namespace scanfactor {

struct BundleOptions {
  /// How rotations are stepped. Default: small_angle.
  RotationForm rotation = RotationForm::small_angle;
  /// The most steps to take. Default: 100.
  int max_iterations = 100;
  /// Stop at a step that lowers the cost by less than this fraction of it. Default: 1e-6.
  double tolerance = 1e-6;
  /// The most threads to use; 0 for all. Default: 0.
  int threads = 0;
  /// Called after each step. Default: none.
  std::function<void(int iteration, double cost)> on_iteration;
};

struct BundleSummary {
  double initial_cost = 0;  ///< As bundle_cost gives it.
  double final_cost = 0;
  int iterations = 0;
  bool converged = false;  ///< False if it stopped at `max_iterations`.
};

/// Moves every camera and landmark of `problem` to lower bundle_cost. Landmarks are eliminated first, and GTSAM's
/// Levenberg-Marquardt solves for the cameras. Nothing is held fixed, so the whole may shift, turn and scale a little.
BundleSummary adjust_bundle(BundleProblem& problem, const BundleOptions& options = {});

}  // namespace scanfactor
