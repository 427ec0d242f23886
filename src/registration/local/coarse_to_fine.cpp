#include "registration/local/coarse_to_fine.hpp"

#include <cmath>

#include "registration/local/evaluator.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {

SolverOptions at_level(SolverOptions options, int level) {
  if (level > 0) options.tolerance = std::ldexp(20 * options.tolerance, level);
  for (auto* tolerance : {&options.matches.rotation_tolerance, &options.matches.translation_tolerance})
    *tolerance = std::ldexp(tolerance->value_or(0), level);
  return options;
}

CoarseToFine::CoarseToFine(const SolverOptions& options, const Counts& so_far)
    : options_at_([options](int level) { return at_level(options, level); }), counts_(so_far) {}

void CoarseToFine::count(const Counts& counts) { counts_ = counts_ + counts; }

void CoarseToFine::descend(Levels levels, const SolveLevel& solve_level) {
  for (int level = levels.coarsest; level >= levels.finest; --level) {
    SolverOptions options = options_at_(level);
    if (options.on_iteration) {
      options.on_iteration = [report = options.on_iteration, level, before = counts_](const Iteration& iteration) {
        report({level, before + iteration.counts, iteration.cost, iteration.damping});
      };
    }
    count(solve_level(level, options));
  }
}

Solution CoarseToFine::descend(Levels levels, const CostAt& cost_at, const Pose& start, const FreeAxes& free_axes,
                               const AreNear& are_near) {
  Solution solution;
  solution.T_target_source = start;
  bool is_at_rest = false;
  descend(levels, [&](int level, const SolverOptions& options) {
    // Level 1 is the dearest of the coarse ones, and has nothing to add once the pose has come to rest. Level 2 must
    // stay: rest at level 3 can be between two copies of a thing.
    if (level == 1 && is_at_rest) return Counts();
    const Pose before = solution.T_target_source;
    solution = solve(*cost_at(level), before, options, free_axes);
    is_at_rest = are_near && are_near(before, solution.T_target_source);
    return solution.counts;
  });
  return solution;
}

}  // namespace scanfactor
