// Levenberg-Marquardt over one pose (Marquardt 1963), for any Cost and with no GTSAM. Searching for correspondences is
// the dear part of an iteration, so the options say when that is done again.
#pragma once

#include <functional>
#include <optional>

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// When a cost searches for its matches again.
struct MatchControl {
  /// Matches are kept while the pose stays within both of these of where they were found: radians, and a length.
  /// Default: 0, which searches at every new pose; in align() and refine(), 0.001 and 0.03 voxels.
  std::optional<double> rotation_tolerance = {};
  std::optional<double> translation_tolerance = {};
  /// Matches change only when the optimizer linearizes, not while it tries dampings.
  bool hold_through_trials = false;
};

struct Counts {
  int linearizations = 0;
  int trials = 0;  ///< Steps tried, each with its own damping.
  int match_updates = 0;
};

/// Where an optimization stands after one iteration.
struct Iteration {
  int level = 0;  ///< 0 is the finest scale.
  Counts counts;  ///< Since the start, over all levels.
  double cost = 0;
  double damping = 0;
};

struct SolverOptions {
  /// At each level.
  int max_iterations = 60;
  /// It stops at a step that moves the points by less than this share of their distance from their centre. Changing
  /// matches can keep a pose circling, so it doubles, up to 64 times this, whenever an iteration finds no new lowest
  /// cost. Results give the `tolerance` that was reached.
  double tolerance = 5e-5;
  /// Held through trials by default: points that gain and lose matches make the cost jump, which would turn down the
  /// last small steps.
  MatchControl matches = {{}, {}, true};
  std::function<void(const Iteration&)> on_iteration;
};

/// Coordinates of a pose that keep their initial value: its translation, and the angles of Rz(yaw) Ry(pitch) Rx(roll).
struct LockedAxes {
  bool x = false, y = false, z = false;
  bool roll = false, pitch = false, yaw = false;
};

struct Solution {
  Pose T_target_source = Pose::Identity();
  Linearization linearization;  ///< The last one, at most a step within the tolerance away.
  Counts counts;
  bool converged = false;  ///< The steps became small. That does not say that the pose is right.
  double tolerance = 0;    ///< SolverOptions::tolerance, as far as it was loosened.
};

/// The solver behind align(), for any cost: Levenberg-Marquardt over one pose, at one scale and with no verdict. A cost
/// that gives a number which is not finite ends it at its last pose, not converged.
Solution minimize(const Cost& cost, const Pose& initial, const SolverOptions& options = {},
                  const LockedAxes& lock = {});

enum class RotationForm;

/// minimize(), with its steps added to three parameters of the rotation, as camera trackers often do.
/// bundle_problem.hpp has the forms. All find the same pose, by different ways.
Solution minimize_in(RotationForm form, const Cost& cost, const Pose& initial, const SolverOptions& options = {});

}  // namespace scanfactor
