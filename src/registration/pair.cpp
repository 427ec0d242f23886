#include "registration/pair.hpp"

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "registration/local/degeneracy_prior.hpp"
#include "registration/quality/free_space.hpp"
#include "registration/quality/hypotheses.hpp"

namespace scanfactor {

namespace {

PairAlignment judged(const Pyramid& target, const Pyramid& source, std::size_t sample_size, const Solution& solution,
                     const FreeAxes& free_axes) {
  const Pose& T = solution.T_target_source;
  return {T, judge_sample(target, source, sample_size, T, free_axes, solution.converged), {}, solution.tolerance};
}

struct PairProblem {
  const Pyramid& target;
  const Pyramid& source;
  const Pose& initial;
  const Schedule& schedule;
  const FreeAxes& free_axes;
  CoarseToFine descent;

  PairAlignment coarse_to_fine(const Pyramid& moving, int levels) {
    const auto are_near = [&](const Pose& a, const Pose& b) {
      return distance_between(a, b, source.radius()) < schedule.spacing(1);
    };
    return descend_on_sample(descent, levels - 1, target, moving, schedule, initial, free_axes, are_near);
  }

  PairAlignment with_prior_on_weak_directions(const PairAlignment& found) {
    const Pose& T = found.T_target_source;
    const std::size_t sample_size = found.judgement.sample_size;
    const auto cost_at = [&](int level) {
      return with_degeneracy_prior(make_cost(target, source, schedule, level, sample_size), found.judgement.degeneracy,
                                   initial, T);
    };
    return judged(target, source, sample_size, descent.descend({0}, cost_at, T, free_axes), free_axes);
  }
};

}  // namespace

PairAlignment descend_on_sample(CoarseToFine& descent, int coarsest, const Pyramid& target, const Pyramid& source,
                                const Schedule& schedule, const Pose& start, const FreeAxes& free_axes,
                                const CoarseToFine::AreNear& are_near) {
  std::size_t sample_size = source.first_sample_size();
  std::shared_ptr<const Cost> finest;
  // Each of the first two is work for one thread. The verdict needs the sample's normals if the method does not.
  parallel_for(5, [&](std::size_t task) {
    for (int level = 2; task == 0 && level <= coarsest; ++level) target.level(level);
    if (task == 1) finest = make_cost(target, source, schedule, 0);
    if (task == 2) source.sample_of_surface(sample_size)->normals();
    if (task > 2) (task == 3 ? source : target).views();
  });
  const auto cost_at = [&](int level) { return level == 0 ? finest : make_cost(target, source, schedule, level); };
  for (Solution solution = descent.descend({coarsest}, cost_at, start, free_axes, are_near);;) {
    PairAlignment found = judged(target, source, sample_size, solution, free_axes);
    if (found.judgement.sample_size <= sample_size || found.judgement.needs_all_points()) return found;
    sample_size = found.judgement.sample_size;
    finest = make_cost(target, source, schedule, 0, sample_size);
    solution = descent.descend({0}, cost_at, solution.T_target_source, free_axes);
  }
}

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
  PairAlignment result = problem.coarse_to_fine(source, schedule.levels());

  // From the start again, since what the sample missed, it missed on the coarse levels too.
  if (result.judgement.needs_all_points() && source.is_sampled())
    result = problem.coarse_to_fine(source.unsampled(), schedule.levels());
  // Where scans overlap only in part, the coarse levels can pull a good start away.
  if (result.judgement.is_bad() && schedule.levels() > 1) {
    PairAlignment cautious = problem.coarse_to_fine(source.unsampled(), schedule.levels() / 2);
    if (!cautious.judgement.is_bad()) result = std::move(cautious);
  }
  // Along a direction that nothing fixes, the pose has followed noise or the pattern of the scan lines.
  if (result.judgement.verdict.status == Status::degenerate) result = problem.with_prior_on_weak_directions(result);

  test_free_space(target, source, result.T_target_source, free_axes, result.judgement);
  test_rotated_hypotheses(target, source, result.T_target_source, free_axes, result.judgement);
  result.counts = problem.descent.counts();
  return result;
}

}  // namespace scanfactor
