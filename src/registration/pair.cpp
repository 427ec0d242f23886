#include "registration/pair.hpp"

#include "common/se3.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/degeneracy_prior.hpp"
#include "registration/quality/hypotheses.hpp"

namespace scanfactor {

namespace {

struct PairProblem {
  const Pyramid& target;
  const Pyramid& source;
  const Pose& initial;
  const Schedule& schedule;
  const FreeAxes& free_axes;
  CoarseToFine descent;

  PairAlignment judged(const Solution& solution) const {
    return {solution.T_target_source,
            judge(target, source, solution.T_target_source, free_axes, solution.converged),
            {},
            solution.tolerance};
  }

  PairAlignment coarse_to_fine(int levels) {
    const auto cost_at = [&](int level) { return make_cost(target, source, schedule, level); };
    const auto are_near = [&](const Pose& a, const Pose& b) {
      return distance_between(a, b, source.radius()) < schedule.spacing(1);
    };
    return judged(descent.descend({levels - 1}, cost_at, initial, free_axes, are_near));
  }

  PairAlignment with_prior_on_weak_directions(const PairAlignment& found) {
    const Pose& T = found.T_target_source;
    const auto cost_at = [&](int level) {
      return with_degeneracy_prior(make_cost(target, source, schedule, level), found.judgement.degeneracy, initial, T);
    };
    return judged(descent.descend({0}, cost_at, T, free_axes));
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
  PairProblem problem = {target, source, initial, schedule, free_axes, CoarseToFine(options)};
  PairAlignment result = problem.coarse_to_fine(schedule.levels());

  // Where scans overlap only in part, the coarse levels can pull a good start away.
  if (result.judgement.is_bad() && schedule.levels() > 1) {
    PairAlignment cautious = problem.coarse_to_fine(schedule.levels() / 2);
    if (!cautious.judgement.is_bad()) result = std::move(cautious);
  }
  // Along a direction that nothing fixes, the pose has followed noise or the pattern of the scan lines.
  if (result.judgement.verdict.status == Status::degenerate) result = problem.with_prior_on_weak_directions(result);

  test_rotated_hypotheses(target, source, result.T_target_source, free_axes, result.judgement);
  result.counts = problem.descent.counts();
  return result;
}

}  // namespace scanfactor
