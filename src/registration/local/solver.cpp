#include "registration/local/solver.hpp"

#include "common/require.hpp"
#include "common/se3.hpp"
#include "cost/sums.hpp"
#include "registration/local/evaluator.hpp"
#include "registration/local/marquardt.hpp"

namespace scanfactor {
namespace {

class PoseProblem {
 public:
  PoseProblem(const Cost& cost, const MatchControl& control, const FreeAxes& free_axes, Solution& state)
      : evaluator_(cost, control), free_axes_(free_axes), state_(state) {}

  Model<6> linearize() {
    state_.linearization = evaluator_.evaluate(state_.T_target_source, Purpose::linearization);
    const Matrix6 basis = free_axes_.basis(state_.T_target_source);
    const Linearization model = in_coordinates(state_.linearization, basis);
    return {model.H, model.g, model.cost, basis, stiffness_of(state_.linearization.H)};
  }

  double cost_after(const Vector6& step) {
    return evaluator_.evaluate(free_axes_.moved(state_.T_target_source, step), Purpose::trial).cost;
  }
  void move(const Vector6& step) { state_.T_target_source = free_axes_.moved(state_.T_target_source, step); }
  int match_updates() const { return evaluator_.match_updates(); }

 private:
  Evaluator evaluator_;
  const FreeAxes& free_axes_;
  Solution& state_;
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
  for (auto* tolerance : {&result.matches.rotation_tolerance, &result.matches.translation_tolerance}) {
    *tolerance = std::ldexp(tolerance->value_or(0), level);
  }
  if (options.on_iteration) {
    result.on_iteration = [report = options.on_iteration, level, so_far](const Iteration& iteration) {
      report({level, so_far + iteration.counts, iteration.cost, iteration.damping});
    };
  }
  return result;
}

Solution solve(const Cost& cost, const Pose& initial, const SolverOptions& options, const FreeAxes& free_axes) {
  Solution solution;
  solution.T_target_source = initial;
  PoseProblem problem(cost, options.matches, free_axes, solution);
  solution.converged = LevenbergMarquardt<6, PoseProblem>(problem, options).run(solution.counts);
  return solution;
}

Solution minimize(const Cost& cost, const Pose& initial, const SolverOptions& options, const LockedAxes& lock) {
  check(options);
  return solve(cost, made_rigid(initial, "initial"), options, FreeAxes(lock));
}

}  // namespace scanfactor
