#include "odometry/pose_search.hpp"

#include <algorithm>

#include "common/se3.hpp"
#include "common/sorting.hpp"

namespace scanfactor {
namespace {

/// In voxels: poses that are nearer than this lie in one basin of the finest cost.
constexpr double same_basin = 0.7;
constexpr std::size_t first_batch = 8;

Vector6 to_step(const std::array<int, 6>& index) { return Eigen::Matrix<int, 6, 1>::Map(index.data()).cast<double>(); }

Pose moved_by(const Pose& T, const Vector6& step) {
  Pose moved = T * translation_by(step.tail<3>());
  moved.linear() *= so3_exp(step.head<3>());
  return moved;
}

}  // namespace

PoseSearch::PoseSearch(const MapMatcher& matcher, DeskewedScan& scan, const Belief& belief, double expected)
    : matcher_(matcher),
      scan_(scan),
      belief_(belief),
      predictions_(belief.predictions()),
      tuning_(matcher.tuning()),
      expected_(expected),
      guess_level_(matcher.coarsest_level()) {
  cell_size_ << Eigen::Vector3d::Constant(tuning_.guess_rotation * degree),
      Eigen::Vector3d::Constant(tuning_.guess_translation * matcher.voxel_size());
  // A prior that spreads over many cells is searched one level coarser, with cells twice as wide.
  if (deviation_at(0, predictions_[0].prior.covariance()) > 2 * cell_size_[3])
    cell_size_.tail<3>() *= 2, ++guess_level_;
}

std::vector<Candidate> PoseSearch::run() {
  descend_from_prediction();
  try_guesses();
  // Between poses that score alike the fit differs by chance, so the prior chooses.
  const double alike = candidates_[0].explanation.log_posterior - tuning_.clear_odds;
  const auto end = std::find_if(candidates_.begin(), candidates_.end(),
                                [&](const Candidate& each) { return each.explanation.log_posterior < alike; });
  const auto chosen = std::max_element(
      candidates_.begin(), end, [](const Candidate& a, const Candidate& b) { return a.log_prior() < b.log_prior(); });
  std::rotate(candidates_.begin(), chosen, chosen + 1);
  // After a single descent, the scan is deskewed as it was matched.
  if (visited_.size() > 2)
    scan_.follow(belief_.path(candidates_[0].explanation.prediction, candidates_[0].match.pose()));
  return std::move(candidates_);
}

void PoseSearch::descend_from_prediction() {
  const Guess predicted = {0, &predictions_[0].prior, predictions_[0].prior.mean()};
  // A coarse level can pull a good prediction away, so each finer one may begin a descent too.
  for (int level = matcher_.coarsest_level(); level >= 0; --level) {
    settle_from(matcher_.approach(predicted, level), false);
    if (least_prior_worth_trying() >= log_prior(0, 0)) return;
  }
}

void PoseSearch::try_guesses() {
  for (std::size_t i = 0; i < predictions_.size(); ++i) open(i, {});
  for (std::size_t tried = 0; static_cast<double>(tried) < tuning_.most_guesses;) {
    const std::vector<Guess> guesses = next_guesses(std::max(first_batch, tried));
    if (guesses.empty()) return;
    tried += guesses.size();
    for (const Guess& start : matcher_.best_approaches(guesses, guess_level_, candidates_[0].match.pose()))
      settle_from(start, true);
  }
}

/// A prior that spreads over many cells gives each the less, so that the best of a wide search needs more proof.
double PoseSearch::log_prior(std::size_t prediction, double surprise) const {
  const Vector6 variances = predictions_[prediction].prior.covariance().diagonal();
  const double cells = (1 + 2 * pi * variances.array() / cell_size_.array().square()).prod();
  return predictions_[prediction].log_weight - surprise - std::log(cells) / 2;
}

double PoseSearch::least_prior_worth_trying() const {
  return std::max(candidates_[0].explanation.log_posterior - expected_ + tuning_.search_odds, -tuning_.lost_odds);
}

void PoseSearch::open(std::size_t prediction, const std::array<int, 6>& index) {
  if (!opened_.insert({prediction, index}).second) return;
  const Vector6 middle = to_step(index), nearest = (middle - middle.cwiseSign() / 2).cwiseProduct(cell_size_);
  if (nearest.head<3>().norm() > pi) return;
  frontier_.push({log_prior(prediction, predictions_[prediction].prior.surprise(nearest)), prediction, index});
}

std::vector<Guess> PoseSearch::next_guesses(std::size_t most) {
  // However well the best fits, a place that is about as likely may hold its twin.
  const double least_prior = std::min(least_prior_worth_trying(), log_prior(0, tuning_.clear_odds / 2));
  std::vector<Guess> guesses;
  while (guesses.size() < most && !frontier_.empty() && frontier_.top().log_prior > least_prior) {
    const Cell cell = frontier_.top();
    frontier_.pop();
    const PosePrior& prior = predictions_[cell.prediction].prior;
    const Guess guess = {cell.prediction, &prior, moved_by(prior.mean(), to_step(cell.index).cwiseProduct(cell_size_))};
    const PoseGap locked =
        gap_between(guess.T_world_sensor, matcher_.free_axes().nearest(prior.mean(), guess.T_world_sensor));
    if (locked.rotation > 0.8 * cell_size_[0] || locked.translation > 0.8 * cell_size_[3]) continue;
    for (int k = 0; k < 12; ++k) {
      std::array<int, 6> next = cell.index;
      next[k / 2] += k % 2 == 0 ? 1 : -1;
      open(cell.prediction, next);
    }
    if (!was_visited(guess, tuning_.guess_translation / 2)) guesses.push_back(guess);
  }
  return guesses;
}

bool PoseSearch::was_visited(const Guess& guess, double voxels) const {
  return std::any_of(visited_.begin(), visited_.end(), [&](const Visit& visit) {
    return visit.is_inertial == is_inertial(guess.prediction) &&
           matcher_.distance(visit.T_world_sensor, guess.T_world_sensor) < voxels;
  });
}

void PoseSearch::settle_from(const Guess& start, bool is_guess) {
  if (was_visited(start, same_basin)) return;
  scan_.follow(belief_.path(start.prediction, start.T_world_sensor));
  MapMatch match = matcher_.settle(start.T_world_sensor);
  const bool by_imu = is_inertial(start.prediction);
  visited_.insert(visited_.end(), {{start.T_world_sensor, by_imu}, {match.pose(), by_imu}});
  Explanation explanation = explain(match, by_imu, is_guess);
  add({std::move(match), std::move(explanation)});
}

Explanation PoseSearch::explain(const MapMatch& match, bool by_imu, bool is_guess) const {
  Explanation best = {0, match.measurement, -HUGE_VAL};
  for (std::size_t i = 0; i < predictions_.size(); ++i) {
    // A sweep that was deskewed at a constant twist says nothing for the IMU.
    if (is_inertial(i) && !by_imu && scan_.times().span > 0) continue;
    // Along a direction that the scan cannot see, a pose costs nothing, unless a guess has put it there.
    const PosePrior& prior = predictions_[i].prior;
    const double surprise =
        is_guess && !match.is_at_viewpoint ? prior.linearize(match.pose()).cost : prior.surprise(match.measurement);
    const double score = match.log_likelihood.by_area + log_prior(i, surprise);
    if (score > best.log_posterior) best.prediction = i, best.log_posterior = score;
  }
  return best;
}

void PoseSearch::add(Candidate candidate) {
  candidates_.push_back(std::move(candidate));
  sort_by(candidates_, [](const Candidate& each) { return -each.explanation.log_posterior; });
  for (auto later = candidates_.begin(); later != candidates_.end();) {
    const auto is_same = [&](const Candidate& better) {
      return matcher_.distance(better.match.pose(), later->match.pose()) < same_basin;
    };
    later = std::any_of(candidates_.begin(), later, is_same) ? candidates_.erase(later) : later + 1;
  }
}

}  // namespace scanfactor
