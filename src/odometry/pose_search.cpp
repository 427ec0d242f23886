#include "odometry/pose_search.hpp"

#include <algorithm>

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// The weight of the newest match in the usual one. More follows a change of scene sooner, and a slow failure too.
constexpr double fit_rate = 0.3, inlier_rate = 0.1;
/// Roughness is mostly the sensor's. More would tighten the cost in each corridor, where that drifts.
constexpr double roughness_rate = 0.002;
/// Shares of the usual match. Under the first it searches, which costs time; under the second it gives a bad verdict's
/// pose up, which costs the scan.
constexpr double share_that_satisfies = 0.8, share_to_believe = 0.4;
/// Under this share a localizer searches its whole map, if it may. That takes far longer still. The ground
/// alone gives a scan from elsewhere up to this share of the inliers.
constexpr double share_to_suspect = 0.6;
/// Before there is a usual fit, this one is good. Less would miss a better pose, and more would always search.
constexpr double good_first_fit = 0.4;
/// A pose that surprises the prior by more than the first, about 4 deviations, must beat the one that is nearest to the
/// prediction. Beyond the second, about 8, a search looks for others too. Less of either costs time.
constexpr double mild_surprise = 5, usual_surprise = 10;
/// A wider search finds more, and takes longer for each bad scan.
constexpr double sudden_turn = 45 * degree;
/// So many of a search's ends are settled and judged. Each costs about a third of a scan's time.
constexpr std::size_t ends_settled = 3;
/// In spacings: poses that are nearer than the first lie in one basin, and a prediction within the second of the pose
/// that was found would lead to it again.
constexpr double same_basin = 0.7, same_approach = 4;

/// Log odds for each e-fold of the inliers and of the deciding surfaces. More would let noise outvote the prior. The
/// inliers count less if one pose is at a viewpoint, where the scan's own pattern adds to them.
constexpr double odds_by_inliers = 40, odds_by_inliers_at_viewpoint = 10, odds_by_surfaces = 8;
/// Surfaces that see less than this share of the motion between two poses are noise, and decide nothing.
constexpr double least_support = 0.002;
/// Under these log odds, 7 to 1, the second pose fits as well as the first.
constexpr double clear_odds = 2;

}  // namespace

void UsualMatch::add(const MapMatch& match) {
  const double at_least = 1.0 / ++count_;
  fit_ += std::max(fit_rate, at_least) * (match.fit - fit_);
  roughness_ += std::max(roughness_rate, at_least) * (match.roughness - roughness_);
  inliers_ += std::max(inlier_rate, at_least) * (match.judgement.verdict.inlier_fraction - inliers_);
}

bool UsualMatch::is_met_by(const MapMatch& match) const {
  return !match.judgement.is_bad() && match.fit >= (count_ > 0 ? share_that_satisfies * fit_ : good_first_fit) &&
         match.judgement.verdict.inlier_fraction >= share_that_satisfies * inliers_;
}

bool UsualMatch::is_missed_widely_by(const MapMatch& match) const {
  return match.judgement.is_bad() || match.fit < share_to_suspect * fit_;
}

bool UsualMatch::admits(const MapMatch& match, bool is_predicted) const {
  const Verdict& verdict = match.judgement.verdict;
  // The best of a wide search fits some corner by chance.
  if (!is_predicted && is_missed_widely_by(match) && verdict.inlier_fraction < share_to_suspect * inliers_)
    return false;
  if (verdict.status != Status::poor_fit) return !match.judgement.is_bad();
  return match.fit >= share_to_believe * fit_ ||
         (is_predicted && verdict.inlier_fraction >= share_to_suspect * inliers_);
}

MapMatch PoseSearch::from_prediction() {
  const Pose& predicted = matcher_.prior().mean();
  try_from(matcher_.approach(predicted));
  for (const Pose& other : motion_.alternatives()) {
    if (matcher_.distance(other, hypotheses_[0].T_world_sensor) > same_approach) try_from(matcher_.approach(other));
  }
  if (!is_as_expected(hypotheses_[0]) || !is_predicted(hypotheses_[0], mild_surprise)) try_from(predicted);
  if (!is_as_expected(hypotheses_[0])) {
    std::vector<Pose> guesses = turned_guesses(predicted, sudden_turn);
    guesses.push_back(motion_.last());
    try_among(guesses);
  }
  // It widens with each scan that is lost, as far as its guesses can cover.
  const double spacings = std::min(6.0 + 2 * motion_.clock().scans(), 14.0);
  const double radius = spacings * matcher_.spacing() + gap_between(motion_.last(), predicted).translation / 2;
  if (!is_admitted() || (!motion_.has_velocity() && !is_as_expected(hypotheses_[0]))) {
    try_among(scattered_guesses(predicted, {radius, sudden_turn / 3}, matcher_.spacing()));
  }
  // The motion may have ended, or turned round.
  if (!is_admitted()) try_among(scattered_guesses(motion_.last(), {radius, sudden_turn / 1.5}, matcher_.spacing()));
  return result();
}

MapMatch PoseSearch::within(const Uncertainty& uncertainty) {
  try_among(scattered_guesses(matcher_.prior().mean(), uncertainty, matcher_.spacing()));
  return result();
}

void PoseSearch::try_from(const Pose& start) {
  const auto is_near = [&](const Pose& a, const Pose& b) { return matcher_.distance(a, b) < same_basin; };
  if (std::any_of(visited_.begin(), visited_.end(), [&](const Pose& other) { return is_near(other, start); })) return;
  // Otherwise the map may hold a first scan that is as skewed as this one.
  if (motion_.has_velocity()) scan_.adopt(motion_.velocity_to(start));
  MapMatch match = matcher_.settle(start);
  visited_.insert(visited_.end(), {start, match.T_world_sensor});
  const auto is_same = [&](const MapMatch& other) { return is_near(other.T_world_sensor, match.T_world_sensor); };
  if (std::any_of(hypotheses_.begin(), hypotheses_.end(), is_same)) return;
  const bool wins = hypotheses_.empty() || log_odds(match, hypotheses_[0]) > 0;
  hypotheses_.insert(wins ? hypotheses_.begin() : hypotheses_.end(), std::move(match));
}

void PoseSearch::try_among(const std::vector<Pose>& guesses) {
  scan_.adopt(scan_.expected_velocity(motion_.velocity()));
  for (const Pose& start : matcher_.best_approaches(guesses, ends_settled)) try_from(start);
}

double PoseSearch::log_odds(const MapMatch& a, const MapMatch& b) const {
  const bool a_stands = matcher_.is_standstill(a.T_world_sensor), b_stands = matcher_.is_standstill(b.T_world_sensor);
  const Vector6 step = se3_log(a.T_world_sensor.inverse() * b.T_world_sensor);
  const double noise = least_support * step.dot((a.evidence.motion + b.evidence.motion) * step) + 1e-100;
  const bool may_be_carried =
      matcher_.is_where_it_has_been(a.T_world_sensor) || matcher_.is_where_it_has_been(b.T_world_sensor);
  const auto for_one = [&](const MapMatch& match) {
    const bool by_area = may_be_carried && !(match.is_blind && match.is_at_viewpoint);
    const Matrix6 surfaces =
        observed_part(by_area ? matcher_.evidence_by_area(match.T_world_sensor) : match.evidence, 0);
    const double gain = a.is_at_viewpoint || b.is_at_viewpoint ? odds_by_inliers_at_viewpoint : odds_by_inliers;
    return odds_by_surfaces * std::log(step.dot(surfaces * step) + noise) +
           gain * std::log(match.judgement.verdict.inlier_fraction + 0.01);
  };
  // A false standstill teaches the prior to expect another, so its word for one counts little.
  double by_prior = matcher_.prior().surprise(b.T_world_sensor) - matcher_.prior().surprise(a.T_world_sensor);
  if (a_stands && !b_stands) by_prior = std::min(by_prior, clear_odds);
  if (b_stands && !a_stands) by_prior = std::max(by_prior, -clear_odds);
  return for_one(a) - for_one(b) + by_prior;
}

/// A pose that has beaten an admissible one is admitted too, as where most of the view keeps pace with the sensor.
bool PoseSearch::is_admitted() const {
  return std::any_of(hypotheses_.begin(), hypotheses_.end(), [&](const MapMatch& match) {
    // After a gap the prior is so wide that nothing surprises it, and then only nearness speaks for a place. Beyond the
    // motion model's reach, nearness says only where the search began.
    const double off = gap_between(match.T_world_sensor, matcher_.prior().mean()).translation;
    const bool is_near = !motion_.has_run_out() && off < same_approach * matcher_.spacing();
    return usual_.admits(match, is_near && is_predicted(match, usual_surprise));
  });
}

/// Where a drifted map meets its older part, both poses fit, and only the jump between them gives that away.
bool PoseSearch::competes_with(const MapMatch& other, const MapMatch& best) const {
  if (log_odds(best, other) <= clear_odds) return true;
  return !is_predicted(best, mild_surprise) && is_predicted(other, mild_surprise) && !other.judgement.is_bad() &&
         !matcher_.is_where_it_has_been(other.T_world_sensor);
}

bool PoseSearch::is_as_expected(const MapMatch& match) const {
  if (!usual_.is_met_by(match)) return false;
  // The first prediction is a standstill for want of anything better, and to land on it proves nothing.
  if (!motion_.has_velocity()) return match.judgement.verdict.trusted() && !match.is_at_viewpoint;
  return is_predicted(match, usual_surprise);
}

bool PoseSearch::is_predicted(const MapMatch& match, double most_surprise) const {
  return matcher_.prior().surprise(match.T_world_sensor) < most_surprise ||
         matcher_.distance(match.T_world_sensor, matcher_.prior().mean()) < 1;
}

/// A second pose that fits as well makes the direction between the two a weak one.
MapMatch PoseSearch::result() {
  MapMatch best = hypotheses_[0];
  best.is_believed = is_admitted();
  best.is_suspect = !best.is_believed || usual_.is_missed_widely_by(best);
  Verdict& verdict = best.judgement.verdict;
  if (!best.is_believed && !best.judgement.is_bad()) verdict.status = Status::poor_fit;
  for (std::size_t i = 1; i < hypotheses_.size() && verdict.trusted(); ++i) {
    const MapMatch& other = hypotheses_[i];
    if (matcher_.distance(best.T_world_sensor, other.T_world_sensor) < 1 || !competes_with(other, best)) continue;
    const Vector6 step = se3_log(best.T_world_sensor.inverse() * other.T_world_sensor);
    verdict.status = Status::degenerate;
    verdict.weak_directions.push_back(step);
    verdict.covariance += step * step.transpose();
    best.ambiguity = step * step.transpose();
  }
  if (motion_.has_velocity() && visited_.size() > 2) scan_.adopt(motion_.velocity_to(best.T_world_sensor));
  return best;
}

}  // namespace scanfactor
