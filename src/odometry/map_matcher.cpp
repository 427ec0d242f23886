#include "odometry/map_matcher.hpp"

#include <algorithm>

#include "common/linear_algebra.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "common/sorting.hpp"
#include "cost/lidar/map_cost.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

/// So many of a batch of guesses go on to the second finest level, and so many to the finest.
constexpr std::size_t semifinalists = 4, finalists = 2;
/// Those must gain this share of what the known pose gains.
constexpr double rivals_share = 0.8;
/// Sparse scans of trees never fit as well as walls.
constexpr VerdictLimits dense_limits = limits_when_predicted, sparse_limits = {0.001, 0.2};
/// In voxels. Rounding leaves so much of an exact point or a locked axis.
constexpr double least_deviation = 0.01;

SolverOptions solver_for(int level, double voxel_size) {
  SolverOptions options;
  options.tolerance = level == 0 ? 1e-4 : std::ldexp(1e-3, level);
  if (level > 0) options.max_iterations = 10;
  return with_usual_matches(options, std::ldexp(voxel_size, level));
}

}  // namespace

double MapMatcher::distance(const Pose& a, const Pose& b) const {
  return distance_between(a, b, scan_.radius()) / voxel_size();
}

int MapMatcher::coarsest_level() const {
  // The map's last level is kept for a wide search.
  return std::clamp(static_cast<int>(std::log2(scan_.radius() / voxel_size())) - 1, 1, VoxelLevels::levels - 2);
}

std::shared_ptr<const Cost> MapMatcher::finest_cost() const {
  // From the tight kernel at three quarters of the rough residual, to the loose one at all of it.
  const double looseness = std::clamp(4 * setting_.roughness / tuning().rough_residual - 3, 0.0, 1.0);
  const auto between = [&](double tight, double loose) { return tight + looseness * (loose - tight); };
  MapCostOptions options;
  options.kernel_scale = between(tuning().tight_kernel, tuning().loose_kernel);
  options.widening = between(1, 3);
  options.weights = {scan_.radius(), between(1, tuning().near_weight), 1};
  options.half_weight = between(0, tuning().half_weight);
  options.least_weight = between(tuning().sparse_weight, tuning().rough_sparse_weight);
  return make_map_cost(levels_, 0, scan_.sample(0), options);
}

Solution MapMatcher::descend(const Guess& start, int coarsest, int finest, const ScanData& sample) const {
  const double weight = tuning().prior_weight * static_cast<double>(sample.size()) / 1000;
  const auto cost_at = [&](int level) {
    return with_prior(make_map_cost(levels_, level, sample, {setting_.coarse_half_weight}), *start.prior, weight);
  };
  return CoarseToFine([this](int level) { return solver_for(level, voxel_size()); })
      .descend({coarsest, finest}, cost_at, free_axes().nearest(start.prior->mean(), start.T_world_sensor),
               free_axes());
}

Guess MapMatcher::approach(Guess guess, int coarsest) const {
  if (coarsest > 0) guess.T_world_sensor = descend(guess, coarsest, 1, scan_.sample(1)).T_target_source;
  return guess;
}

std::vector<Guess> MapMatcher::best_approaches(const std::vector<Guess>& guesses, int coarsest,
                                               const Pose& known) const {
  const auto cheapest = [&](const std::vector<Guess>& starts, int first, int finest, const ScanData& sample,
                            std::size_t most) {
    std::vector<std::pair<Guess, double>> ends(starts.size());
    parallel_for(ends.size(), [&](std::size_t i) {
      const Solution solution = descend(starts[i], first, finest, sample);
      ends[i] = {{starts[i].prediction, starts[i].prior, solution.T_target_source}, solution.linearization.cost};
    });
    sort_by(ends, [](const auto& end) { return end.second; });
    const double most_cost =
        rivals_share * make_map_cost(levels_, finest, sample, {setting_.coarse_half_weight})->linearize(known).cost;
    std::vector<Guess> kept;
    for (const auto& [end, cost] : ends) {
      const Pose& T = end.T_world_sensor;
      const auto is_same = [&](const Guess& other) { return distance(other.T_world_sensor, T) < 1; };
      // Another prediction may deskew the scan otherwise, so it is worth trying at the known pose too.
      const bool is_new =
          (end.prediction > 0 || distance(known, T) > 1) && std::none_of(kept.begin(), kept.end(), is_same);
      if (is_new && cost < most_cost && kept.size() < most) kept.push_back(end);
    }
    return kept;
  };
  const int middle = std::min(coarsest, 2);
  const std::vector<Guess> screened = cheapest(guesses, coarsest, middle, scan_.screening_sample(), semifinalists);
  return screened.empty() ? screened : cheapest(screened, middle, 1, scan_.sample(1), finalists);
}

MapMatch MapMatcher::settle(const Pose& start) const {
  const SolverOptions solver = solver_for(0, voxel_size());
  Solution solution = solve(*finest_cost(), start, solver, free_axes());
  if (setting_.method != Method::vgicp) {
    CostOptions options;
    options.method = setting_.method;
    solution = solve(*make_cost(map_.scan(), scan_.scan(), options), solution.T_target_source, solver, free_axes());
  }
  return judged(solution.T_target_source, solution.converged);
}

MapMatch MapMatcher::judged(const Pose& T_world_sensor, bool settled) const {
  const ScanData& sample = scan_.sample(0);
  const Counterparts met = counterparts_of(sample, T_world_sensor, levels_);
  const Pose T = levels_.relative(T_world_sensor);
  const double sparse_weight = tuning().sparse_weight;
  const Evidence dense = gather_evidence(met, sample, T, 0), all = gather_evidence(met, sample, T, sparse_weight);
  const Evidence by_area = gather_evidence(met, sample, T, sparse_weight, RangeWeights::by_area(scan_.radius()));

  MapMatch match;
  match.log_likelihood = {log_likelihood_of(by_area), log_likelihood_of(all)};
  const auto trace = [](const Matrix6& sum) { return sum.diagonal().tail<3>().sum(); };
  match.roughness = std::sqrt(trace(all.scatter) / (trace(all.residuals.H) + 1e-100)) / voxel_size();
  match.is_at_viewpoint = std::any_of(setting_.viewpoints.begin(), setting_.viewpoints.end(), [&](const Pose& other) {
    return distance(other, T_world_sensor) < same_viewpoint;
  });

  // Sparse points may fix what the dense surfaces leave weak. But at a viewpoint they only meet their own pattern.
  match.judgement = judge(dense, voxel_size(), scan_.radius(), T, free_axes(), settled, dense_limits);
  const std::vector<Vector6> weak = match.judgement.verdict.weak_directions;
  const bool is_blind = std::any_of(weak.begin(), weak.end(), [&](const Vector6& direction) {
    return match.is_at_viewpoint || !cost_rises_along(direction, T_world_sensor);
  });
  if (!is_blind && !match.judgement.verdict.trusted()) {
    Judgement by_all = judge(all, voxel_size(), scan_.radius(), T, free_axes(), settled, sparse_limits);
    if (by_all.verdict.trusted()) match.judgement = std::move(by_all);
  }
  const Matrix6 information =
      information_of(is_blind ? dense : all, is_blind ? dense_limits : sparse_limits, match.roughness, T_world_sensor);
  match.measurement = {T_world_sensor, information, is_blind ? weak : std::vector<Vector6>(), scan_.reach()};
  return match;
}

/// Each of the three directions is taken to have so many independent surfaces that face it, however many points they
/// have, since the ground fits many poses. Each such surface fits with the chance that its points do.
double MapMatcher::log_likelihood_of(const Evidence& evidence) const {
  const Eigen::Matrix3d all = evidence.all.bottomRightCorner<3, 3>();
  const Eigen::Matrix3d agreeing = evidence.agreeing.bottomRightCorner<3, 3>();
  const Eigen::Matrix3d chance = (tuning().chance_share * all.trace() + 1e-30) * Eigen::Matrix3d::Identity();
  return tuning().surfaces * std::log((agreeing + chance).determinant() / (all + chance).determinant());
}

Matrix6 MapMatcher::information_of(const Evidence& evidence, const VerdictLimits& limits, double roughness,
                                   const Pose& T_world_sensor) const {
  const double deviation = voxel_size() * std::max(tuning().point_deviation * roughness, least_deviation);
  // False normals pull a weak direction aside, however many points there are.
  const Matrix6 observed = observed_part(evidence, limits.least_observability);
  const Matrix6 firm =
      observed * solve_semidefinite(Matrix6(observed + tuning().weak_share * evidence.motion), observed);
  // The points in one of the map's voxels share its error.
  const double points_per_voxel = std::pow(voxel_size() / scan_.surface().spacing(), 2);
  Matrix6 information = (firm + firm.transpose()) / (2 * points_per_voxel * deviation * deviation);
  if (free_axes().is_unlocked()) return information;
  const Matrix6 basis = free_axes().basis(T_world_sensor);
  const Matrix6 locked =
      Matrix6::Identity() - basis * solve_semidefinite(basis.transpose() * basis, Matrix6(basis.transpose()));
  return information + locked.transpose() * locked / std::pow(least_deviation * voxel_size(), 2);
}

/// Far posts and trees have no normals to speak of, but they are missed when the pose moves. `direction` moves the
/// points by one unit of length.
bool MapMatcher::cost_rises_along(const Vector6& direction, const Pose& T) const {
  const auto cost = finest_cost();
  const auto cost_after = [&](double voxels) {
    return cost->linearize(T * se3_exp(voxels * voxel_size() * direction)).cost;
  };
  return std::min(cost_after(-1), cost_after(1)) > (1 - tuning().least_rise) * cost_after(0);
}

}  // namespace scanfactor
