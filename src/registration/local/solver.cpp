#include "registration/local/solver.hpp"

#include "common/require.hpp"
#include "common/se3.hpp"
#include "cost/camera/rotation.hpp"
#include "cost/sums.hpp"
#include "registration/local/evaluator.hpp"
#include "registration/local/marquardt.hpp"

namespace scanfactor {
namespace {

/// Steps of a pose as FreeAxes gives them, but added to the rotation's own parameters.
class RotationChart {
 public:
  RotationChart(RotationForm form, const Pose& initial) : initial_(form, so3_log(initial.linear())) {}

  Matrix6 basis(const Pose& T) const {
    Matrix6 basis = Matrix6::Identity();
    basis.topLeftCorner<3, 3>() = T.linear().transpose() * initial_.at(T.linear()).jacobian();
    return basis;
  }

  Pose moved(const Pose& T, const Vector6& step) const {
    Pose next = T * translation_by(step.tail<3>());
    next.linear() = initial_.at(T.linear()).moved(step.head<3>()).matrix();
    return next;
  }

 private:
  ParameterizedRotation initial_;
};

template <class Chart>
class PoseProblem {
 public:
  PoseProblem(const Cost& cost, const MatchControl& control, const Chart& chart, Solution& state)
      : evaluator_(cost, control), chart_(chart), state_(state) {}

  Model<6> linearize() {
    state_.linearization = evaluator_.evaluate(state_.T_target_source, Purpose::linearization);
    const Matrix6 basis = chart_.basis(state_.T_target_source);
    const Linearization model = in_coordinates(state_.linearization, basis);
    return {model.H, model.g, model.cost, basis, stiffness_of(state_.linearization.H)};
  }

  double cost_after(const Vector6& step) {
    return evaluator_.evaluate(chart_.moved(state_.T_target_source, step), Purpose::trial).cost;
  }
  void move(const Vector6& step) { state_.T_target_source = chart_.moved(state_.T_target_source, step); }
  int match_updates() const { return evaluator_.match_updates(); }

 private:
  Evaluator<Request> evaluator_;
  const Chart& chart_;
  Solution& state_;
};

template <class Chart>
Solution solve_on(const Chart& chart, const Cost& cost, const Pose& initial, const SolverOptions& options) {
  Solution solution;
  solution.T_target_source = initial;
  PoseProblem problem(cost, options.matches, chart, solution);
  LevenbergMarquardt<6, PoseProblem<Chart>> solver(problem, options);
  solution.converged = solver.run(solution.counts);
  solution.tolerance = solver.tolerance();
  return solution;
}

}  // namespace

void check(const SolverOptions& options) {
  require_positive("max_iterations", options.max_iterations);
  require_positive("tolerance", options.tolerance);
  check(options.matches);
}

SolverOptions with_usual_matches(SolverOptions options, double spacing) {
  if (!options.matches.rotation_tolerance) options.matches.rotation_tolerance = 1e-3;
  if (!options.matches.translation_tolerance) options.matches.translation_tolerance = 0.03 * spacing;
  return options;
}

Solution solve(const Cost& cost, const Pose& initial, const SolverOptions& options, const FreeAxes& free_axes) {
  return solve_on(free_axes, cost, initial, options);
}

Solution minimize(const Cost& cost, const Pose& initial, const SolverOptions& options, const LockedAxes& lock) {
  check(options);
  return solve(cost, made_rigid(initial, "initial"), options, FreeAxes(lock));
}

Solution minimize_in(RotationForm form, const Cost& cost, const Pose& initial, const SolverOptions& options) {
  check(options);
  const Pose start = made_rigid(initial, "initial");
  return solve_on(RotationChart(form, start), cost, start, options);
}

}  // namespace scanfactor
