#include "registration/pair.hpp"

#include "common/se3.hpp"
#include "registration/local/degeneracy_prior.hpp"
#include "registration/local/evaluator.hpp"
#include "registration/local/solver.hpp"
#include "registration/quality/hypotheses.hpp"

namespace scanfactor {

namespace {

struct PairProblem {
  const Pyramid& target;
  const Pyramid& source;
  const Pose& initial;
  const Schedule& schedule;
  const SolverOptions& options;
  const FreeAxes& free_axes;
  Counts counts;

  Solution descend(const Cost& cost, const Pose& start, int level) {
    Solution solution = solve(cost, start, at_level(options, level, counts), free_axes);
    counts = counts + solution.counts;
    return solution;
  }

  PairAlignment judged(const Solution& solution) const {
    return {solution.T_target_source,
            judge(target, source, solution.T_target_source, free_axes, solution.converged),
            {},
            solution.tolerance};
  }

  bool is_at_rest(const Pose& before, const Pose& after) const {
    return distance_between(before, after, source.radius()) < schedule.spacing(1);
  }

  PairAlignment coarse_to_fine(int levels) {
    Solution solution;
    solution.T_target_source = initial;
    for (int level = levels - 1; level >= 0; --level) {
      const Pose start = solution.T_target_source;
      solution = descend(*make_cost(target, source, schedule, level), start, level);
      // Level 1 is the dearest of the coarse ones, and has nothing to add once the pose has come to rest. Level 2 must
      // stay: rest at level 3 can be between two copies of a thing.
      if (level == 2 && is_at_rest(start, solution.T_target_source)) --level;
    }
    return judged(solution);
  }

  PairAlignment with_prior_on_weak_directions(const PairAlignment& found) {
    const Pose& T = found.T_target_source;
    return judged(descend(
        *with_degeneracy_prior(make_cost(target, source, schedule, 0), found.judgement.degeneracy, initial, T), T, 0));
  }
};

}  // namespace

bool is_map_beside(const Pyramid& map, const Pyramid& scan) {
  // Less would give two scans of one sensor a second chance to be trusted wrongly.
  constexpr std::size_t map_to_scan_ratio = 2;
  return map.surface().size() > map_to_scan_ratio * scan.surface().size();
}

PairAlignment reversed(PairAlignment alignment) {
  alignment.judgement = {in_cloud_frame(alignment.judgement.verdict, alignment.T_target_source)};
  alignment.T_target_source = alignment.T_target_source.inverse();
  return alignment;
}

PairAlignment align_pair(const Pyramid& target, const Pyramid& source, const Pose& initial, const Schedule& schedule,
                         const SolverOptions& options, const FreeAxes& free_axes) {
  PairProblem problem = {target, source, initial, schedule, options, free_axes, {}};
  PairAlignment result = problem.coarse_to_fine(schedule.levels());

  // Where scans overlap only in part, the coarse levels can pull a good start away.
  if (result.judgement.is_bad() && schedule.levels() > 1) {
    PairAlignment cautious = problem.coarse_to_fine(schedule.levels() / 2);
    if (!cautious.judgement.is_bad()) result = std::move(cautious);
  }
  // Along a direction that nothing fixes, the pose has followed noise or the pattern of the scan lines.
  if (result.judgement.verdict.status == Status::degenerate) result = problem.with_prior_on_weak_directions(result);

  test_rotated_hypotheses(target, source, result.T_target_source, free_axes, result.judgement);
  result.counts = problem.counts;
  return result;
}

}  // namespace scanfactor
