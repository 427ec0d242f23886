#include "odometry/map_matcher.hpp"

#include <algorithm>
#include <array>

#include "common/linear_algebra.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "common/sorting.hpp"
#include "cost/lidar/map_cost.hpp"
#include "cost/sums.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

constexpr int coarsest_map_level = VoxelLevels::levels - 1;
/// So many of a search's guesses go on to the second finest level. Each costs about a tenth of a scan's time.
constexpr std::size_t finalists = 8;
/// What one unit of the prior's surprise costs: about as much as losing one coarse point, or a quarter of a fine one.
/// More keeps a pose from sliding along a wall, and from following a jolt.
constexpr double coarse_prior_weight = 5, fine_prior_weight = 0.3;
/// Between these roughnesses the finest cost goes from tight to loose. Tight is precise on clean walls, and is not
/// drawn to the pattern of far scan lines. Loose keeps foliage and noisy sensors, and finds its way back to an older
/// map.
constexpr double clean = 0.08, rough = 0.11;
/// When tight and when loose: the kernel in spacings, its widening for far points, and the weight of the nearest.
constexpr std::array<double, 2> kernel_scales = {0.1, 0.3}, widenings = {1, 3}, near_weights = {1, 0.6};
/// In spacings. Within this of an earlier pose, a scan's pattern meets its own.
constexpr double same_place = 0.5;
/// How far a sparse point's normal is believed, where the cost has shown that such points fix the pose.
constexpr double sparse_weight = 0.2;
/// They do if the pose loses this share of its match when it moves by a spacing either way. The pattern of the scan
/// lines in a bare corridor loses less, and a row of trees more.
constexpr double least_rise = 0.022;
/// Sparse scans of trees never fit as well as walls.
constexpr VerdictLimits dense_limits = limits_when_predicted, sparse_limits = {0.001, 0.2};

SolverOptions solver_for(int level, double spacing) {
  SolverOptions options;
  options.tolerance = level == 0 ? 5e-5 : std::ldexp(5e-4, level);
  if (level > 0) options.max_iterations = 15;
  return with_usual_matches(options, std::ldexp(spacing, level));
}

}  // namespace

double MapMatcher::distance(const Pose& a, const Pose& b) const {
  return distance_between(a, b, scan_.radius()) / spacing();
}

bool MapMatcher::is_standstill(const Pose& T_world_sensor) const {
  return gap_between(T_world_sensor, setting_.viewpoints.back()).translation < same_place * spacing();
}

bool MapMatcher::is_where_it_has_been(const Pose& T_world_sensor) const {
  return std::any_of(setting_.viewpoints.begin(), setting_.viewpoints.end(), [&](const Pose& other) {
    return (other.translation() - T_world_sensor.translation()).norm() < same_place * spacing();
  });
}

std::shared_ptr<const Cost> MapMatcher::finest_cost() const {
  const double looseness = std::clamp((setting_.roughness - clean) / (rough - clean), 0.0, 1.0);
  const auto between = [&](const std::array<double, 2>& ends) { return ends[0] + looseness * (ends[1] - ends[0]); };
  return make_map_cost(levels_, 0, scan_.sample(0),
                       {{scan_.radius(), between(near_weights), 1}, between(kernel_scales), between(widenings)});
}

Solution MapMatcher::descend(const Pose& start, int coarsest, int finest, const RangeWeights& weights) const {
  const auto cost_at = [&](int level) {
    if (level == 0) return with_prior(finest_cost(), prior(), fine_prior_weight * spacing() * spacing());
    return with_prior(make_map_cost(levels_, level, scan_.sample(level), {weights}), prior(), coarse_prior_weight);
  };
  const FreeAxes& free_axes = setting_.free_axes;
  return CoarseToFine([this](int level) { return solver_for(level, spacing()); })
      .descend({coarsest, finest}, cost_at, free_axes.nearest(prior().mean(), start), free_axes);
}

Pose MapMatcher::approach(const Pose& guess) const {
  Pose T = descend(guess, coarsest_map_level - 1, 1).T_target_source;
  if (!is_where_it_has_been(T)) return T;
  // That may be the vote of things that keep pace, which are near. Weights by area are noisier, and so only for this.
  return descend(guess, coarsest_map_level - 1, 1, RangeWeights::by_area(scan_.radius())).T_target_source;
}

std::vector<Pose> MapMatcher::best_approaches(const std::vector<Pose>& guesses, std::size_t count) const {
  const auto keep_cheapest = [&](std::vector<Solution>& solutions, std::size_t most) {
    sort_by(solutions, [](const Solution& solution) { return solution.linearization.cost; });
    std::vector<Solution> kept;
    for (const Solution& solution : solutions) {
      const auto is_same = [&](const Solution& other) {
        return distance(other.T_target_source, solution.T_target_source) < 1;
      };
      if (kept.size() < most && std::none_of(kept.begin(), kept.end(), is_same)) kept.push_back(solution);
    }
    solutions = std::move(kept);
  };
  // Each guess goes twice: the widest voxels reach far, but can pull a good guess away where the overlap is partial.
  std::vector<Solution> ends(2 * guesses.size());
  parallel_for(ends.size(),
               [&](std::size_t i) { ends[i] = descend(guesses[i / 2], i % 2 == 0 ? 2 : coarsest_map_level, 2); });
  keep_cheapest(ends, finalists);
  parallel_for(ends.size(), [&](std::size_t i) { ends[i] = descend(ends[i].T_target_source, 1, 1); });
  keep_cheapest(ends, count);
  std::vector<Pose> poses(ends.size());
  for (std::size_t i = 0; i < ends.size(); ++i) poses[i] = ends[i].T_target_source;
  return poses;
}

MapMatch MapMatcher::settle(const Pose& start) const {
  const FreeAxes& free_axes = setting_.free_axes;
  Solution solution = descend(start, 0, 0);
  if (setting_.method != Method::vgicp) {
    CostOptions options;
    options.method = setting_.method;
    solution = solve(*make_cost(map_.scan(), scan_.scan(), options), solution.T_target_source, solver_for(0, spacing()),
                     free_axes);
  }
  MapMatch match = judged(solution.T_target_source, solution.converged);
  if (!match.is_blind || match.judgement.is_bad()) return match;
  // The cost overrates what it knows along such a direction, so the prior meets the information that is really there.
  Linearization both = prior().linearize(match.T_world_sensor);
  both.H += match.information;
  both = in_coordinates(both, free_axes.basis(match.T_world_sensor));
  match.T_world_sensor = free_axes.moved(match.T_world_sensor, -solve_semidefinite(both.H, both.g));
  return match;
}

MapMatch MapMatcher::judged(const Pose& T_world_sensor, bool settled) const {
  const ScanData& sample = scan_.sample(0);
  const Counterparts met = counterparts_of(sample, T_world_sensor, levels_);
  const Pose T = levels_.relative(T_world_sensor);
  const Evidence dense = gather_evidence(met, sample, T, 0), all = gather_evidence(met, sample, T, sparse_weight);
  const Judgement by_dense = judge(dense, spacing(), scan_.radius(), T, setting_.free_axes, settled, dense_limits);
  const Judgement by_all = judge(all, spacing(), scan_.radius(), T, setting_.free_axes, settled, sparse_limits);

  MapMatch match;
  match.T_world_sensor = T_world_sensor;
  match.fit = by_all.verdict.fit;
  const auto trace = [](const Matrix6& sum) { return sum.diagonal().tail<3>().sum(); };
  match.roughness = std::sqrt(trace(all.scatter) / (trace(all.residuals.H) + 1e-100)) / spacing();
  match.is_at_viewpoint = std::any_of(setting_.viewpoints.begin(), setting_.viewpoints.end(),
                                      [&](const Pose& other) { return distance(other, T_world_sensor) < same_place; });
  const std::vector<Vector6>& weak = by_dense.verdict.weak_directions;
  match.is_blind = std::any_of(weak.begin(), weak.end(), [&](const Vector6& direction) {
    return match.is_at_viewpoint || !cost_rises_along(direction, T_world_sensor);
  });
  const bool sparse_points_count = !match.is_blind && !by_dense.verdict.trusted() && by_all.verdict.trusted();
  match.judgement = sparse_points_count ? by_all : by_dense;
  match.evidence = match.is_blind ? dense : all;
  match.information =
      observed_part(match.evidence, (match.is_blind ? dense_limits : sparse_limits).least_observability) /
      std::pow(point_deviation * spacing(), 2);
  return match;
}

Evidence MapMatcher::evidence_by_area(const Pose& T_world_sensor) const {
  const ScanData& sample = scan_.sample(0);
  return gather_evidence(counterparts_of(sample, T_world_sensor, levels_), sample, levels_.relative(T_world_sensor),
                         sparse_weight, RangeWeights::by_area(scan_.radius()));
}

/// Far posts and trees have no normals to speak of, but they are missed when the pose moves. `direction` moves the
/// points by one unit of length.
bool MapMatcher::cost_rises_along(const Vector6& direction, const Pose& T) const {
  const auto cost = finest_cost();
  const auto cost_after = [&](double spacings) {
    return cost->linearize(T * se3_exp(spacings * spacing() * direction)).cost;
  };
  const double own = cost_after(0), unmatched = cost->linearize(translation_by({1e5 * spacing(), 0, 0}) * T).cost;
  return std::min(cost_after(-1), cost_after(1)) - own > least_rise * (unmatched - own);
}

}  // namespace scanfactor
