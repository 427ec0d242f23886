#include "registration/solver.hpp"

#include <Eigen/Cholesky>

#include "cost/sums.hpp"
#include "registration/evaluator.hpp"
#include "registration/patience.hpp"
#include "support/require.hpp"
#include "support/se3.hpp"

namespace scanfactor {
namespace {

constexpr double least_damping = 1e-6, damping_after_failure = 0.1, most_damping = 1e8;
constexpr double stride_growth = 1.8, longest_stride = 4;

class LevenbergMarquardt {
 public:
  LevenbergMarquardt(const Cost& cost, const SolverOptions& options, const Freedom& freedom)
      : evaluator_(cost, options.matches), options_(options), freedom_(freedom), patience_(options.tolerance) {}

  Solution run(const Pose& initial) {
    state_.T_target_source = initial;
    while (!state_.converged && state_.counts.linearizations < options_.max_iterations) {
      state_.linearization = evaluator_.evaluate(state_.T_target_source, Purpose::linearization);
      ++state_.counts.linearizations;
      patience_.note(cost_ = state_.linearization.cost);
      state_.converged = !take_step();
      state_.counts.match_updates = evaluator_.match_updates();
      if (options_.on_iteration) options_.on_iteration({0, state_.counts, cost_, damping_});
    }
    return state_;
  }

 private:
  /// False if no step worth taking is left.
  bool take_step() {
    Pose& T = state_.T_target_source;
    const Matrix6 basis = freedom_.basis(T);
    const Linearization model = in_coordinates(state_.linearization, basis);
    const Vector6 stiffness = stiffness_of(state_.linearization.H);
    for (; damping_ < most_damping; damping_ = std::max(10 * damping_, damping_after_failure)) {
      const Eigen::LLT<Matrix6> damped(model.H + damping_ * Matrix6(stiffness.asDiagonal()));
      const Vector6 step = -damped.solve(model.g);
      if (damped.info() != Eigen::Success || !step.allFinite()) continue;
      const Vector6 in_radii = (stiffness / stiffness[0]).cwiseSqrt().cwiseProduct(basis * step);
      if (in_radii.norm() < patience_.tolerance()) {
        T = freedom_.moved(T, step);
        return false;
      }

      const Vector6 heading = in_radii.normalized();
      // Reweighting and rematching make every step too short, so steps that keep their heading are lengthened.
      const bool steady = damping_ < damping_after_failure / 2 && heading.dot(heading_) > 0.9;
      stride_ = steady ? std::min(stride_growth * stride_, longest_stride) : 1;
      if (stride_ > 1 && !try_step(stride_ * step)) stride_ = 1;
      if (stride_ > 1 || try_step(step)) {
        heading_ = heading;
        damping_ = std::max(damping_ / 10, least_damping);
        return true;
      }
    }
    return false;
  }

  bool try_step(const Vector6& step) {
    const Pose candidate = freedom_.moved(state_.T_target_source, step);
    ++state_.counts.trials;
    const double cost = evaluator_.evaluate(candidate, Purpose::trial).cost;
    if (!(cost < cost_)) return false;
    state_.T_target_source = candidate;
    cost_ = cost;
    return true;
  }

  Evaluator evaluator_;
  const SolverOptions& options_;
  const Freedom& freedom_;
  Patience patience_;
  Solution state_;
  double cost_ = 0;
  double damping_ = 1e-4;
  Vector6 heading_ = Vector6::Zero();
  double stride_ = 1;
};

}  // namespace

void check(const SolverOptions& options) {
  require_positive("max_iterations", options.max_iterations);
  require_positive("tolerance", options.tolerance);
  check(options.matches);
}

SolverOptions at_level(const SolverOptions& options, int level, const Counts& so_far) {
  SolverOptions result = options;

  if (level > 0) result.tolerance = std::ldexp(20 * options.tolerance, level);
  result.matches.rotation_tolerance = std::ldexp(options.matches.rotation_tolerance, level);
  result.matches.translation_tolerance = std::ldexp(options.matches.translation_tolerance, level);
  if (options.on_iteration) {
    result.on_iteration = [report = options.on_iteration, level, so_far](const Iteration& iteration) {
      report({level, so_far + iteration.counts, iteration.cost, iteration.damping});
    };
  }
  return result;
}

Solution solve(const Cost& cost, const Pose& initial, const SolverOptions& options, const Freedom& freedom) {
  return LevenbergMarquardt(cost, options, freedom).run(initial);
}

Solution minimize(const Cost& cost, const Pose& initial, const SolverOptions& options, const LockedAxes& locked) {
  check(options);
  return solve(cost, made_rigid(initial, "initial"), options, Freedom(locked));
}

}  // namespace scanfactor
