#include "odometry/map_matcher.hpp"

#include <algorithm>

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "cost/lidar/map_cost.hpp"
#include "registration/local/degeneracy_prior.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

constexpr int coarsest_map_level = VoxelLevels::levels - 1;
/// What one descent converges from. Guesses that lie closer together cost time, and farther apart leave gaps.
constexpr double angle_bridged = 15 * degree;
constexpr double spacings_bridged = 4;
/// These bound the time of a search, at the price of gaps in a very wide one.
constexpr int most_rings_of_guesses = 3;
constexpr std::size_t finalists = 8;

SolverOptions solver_for(int level) {
  SolverOptions options;
  options.tolerance = level == 0 ? 5e-5 : std::ldexp(5e-4, level);
  if (level > 0) options.max_iterations = 15;
  return options;
}

void keep_cheapest(std::vector<Solution>& solutions, std::size_t count) {
  std::stable_sort(solutions.begin(), solutions.end(),
                   [](const Solution& a, const Solution& b) { return a.linearization.cost < b.linearization.cost; });
  solutions.resize(std::min(count, solutions.size()));
}

Pose turned_by(const Pose& T, const Eigen::Vector3d& turn) {
  return T * se3_exp((Vector6() << turn, 0, 0, 0).finished());
}

}  // namespace

Solution MapMatcher::descend(const Pose& start, int coarsest, int finest) const {
  Solution solution;
  solution.T_target_source = start;
  for (int level = coarsest; level >= finest; --level) {
    const auto cost = make_map_cost(map_, level, sweep_.sample(level));
    solution = solve(*cost, solution.T_target_source, solver_for(level), FreeAxes());
  }
  return solution;
}

Pose MapMatcher::approach(const Pose& guess) const { return descend(guess, coarsest_map_level - 1, 1).T_target_source; }

Pose MapMatcher::best_approach(const std::vector<Pose>& guesses) const {
  // Each guess goes twice: the widest voxels reach far, but can pull a good guess away where the overlap is partial.
  std::vector<Solution> ends(2 * guesses.size());
  parallel_for(ends.size(),
               [&](std::size_t i) { ends[i] = descend(guesses[i / 2], i % 2 == 0 ? 2 : coarsest_map_level, 2); });
  keep_cheapest(ends, finalists);
  parallel_for(ends.size(), [&](std::size_t i) { ends[i] = descend(ends[i].T_target_source, 1, 1); });
  keep_cheapest(ends, 1);
  return ends[0].T_target_source;
}

MapMatch MapMatcher::settle(const Pose& start, const Pose& expected) const {
  Solution solution = descend(start, 0, 0);
  Judgement judgement = judged(solution.T_target_source, solution.converged);
  if (judgement.verdict.status == Status::degenerate) {
    const Pose found = solution.T_target_source;
    const auto held =
        with_degeneracy_prior(make_map_cost(map_, 0, sweep_.sample(0)), judgement.degeneracy, expected, found);
    solution = solve(*held, found, solver_for(0), FreeAxes());
    judgement = judged(solution.T_target_source, solution.converged);
  }
  return {solution.T_target_source, std::move(judgement)};
}

Judgement MapMatcher::judged(const Pose& T_world_sensor, bool settled) const {
  const ScanData met(surface_met_by(sweep_.sample(0), T_world_sensor, map_), Eigen::Vector3d::Zero(), map_.spacing(),
                     ScanOptions().neighbors);
  return judge(met, sweep_.sample(0), sweep_.radius(), map_.relative(T_world_sensor), FreeAxes(), settled);
}

std::vector<Pose> turned_guesses(const Pose& centre, double angle) {
  std::vector<Pose> guesses = {centre};
  for (int step = 1; (step - 0.5) * angle_bridged < angle; ++step) {
    for (const int side : {-1, 1}) guesses.push_back(turned_by(centre, {0, 0, side * step * angle_bridged}));
  }
  return guesses;
}

std::vector<Pose> scattered_guesses(const Pose& centre, const Uncertainty& uncertainty, double spacing) {
  std::vector<Pose> guesses = turned_guesses(centre, uncertainty.angle);
  const double tilt = std::min(uncertainty.angle, angle_bridged);
  for (const int side : {-1, 1}) {
    guesses.push_back(turned_by(centre, {side * tilt, 0, 0}));
    guesses.push_back(turned_by(centre, {0, side * tilt, 0}));
    guesses.push_back(centre * translation_by({0, 0, side * 0.7 * uncertainty.radius}));
  }
  const double bridges = std::round(uncertainty.radius / (2 * spacings_bridged * spacing) + 0.25);
  const int rings = static_cast<int>(std::min<double>(bridges, most_rings_of_guesses));
  for (int ring = 1; ring <= rings; ++ring) {
    const double distance = uncertainty.radius * ring / (rings + 0.3);
    for (int k = 0; k < 6 * ring; ++k) {
      const double bearing = pi * k / (3 * ring);
      const Pose place = centre * translation_by({distance * std::cos(bearing), distance * std::sin(bearing), 0});
      for (const Pose& guess : turned_guesses(place, uncertainty.angle)) guesses.push_back(guess);
    }
  }
  return guesses;
}

}  // namespace scanfactor
