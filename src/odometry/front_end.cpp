#include "odometry/front_end.hpp"

#include "cloud/fields.hpp"
#include "cloud/thinning.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "odometry/range_thinning.hpp"

namespace scanfactor {
namespace {

/// Shares of the usual fit: under the first it searches, and under the second it gives a bad verdict's pose up.
constexpr double fit_that_satisfies = 0.8, fit_to_believe = 0.4;
constexpr double least_fit_to_believe = 0.2;
/// A wider search finds more, and takes longer for each bad scan.
constexpr double sudden_turn = 45 * degree;

bool has_enough_returns(const Cloud& scan) {
  std::size_t returns = 0;
  for (std::size_t i = 0; i < scan.size() && returns < fewest_points; ++i) returns += is_return(scan.points[i]) ? 1 : 0;
  return returns == fewest_points;
}

}  // namespace

void OdometryOptions::validate() const {
  if (voxel_size) require_within("voxel_size", *voxel_size, 1e-9, 1e9);
  require_not_negative("min_range", min_range);
  if (max_range) {
    require_option(*max_range > min_range, "max_range", *max_range, "above min_range");
  }
  require_not_negative("threads", threads);
}

FrontEnd::FrontEnd(const OdometryOptions& options, const Pose& initial)
    : options_(options), motion_(made_rigid(initial, "initial")), scale_(options) {
  options.validate();
}

bool FrontEnd::receive(const Cloud& scan, std::optional<double> stamp) {
  check_field_sizes(scan);
  if (stamp) require_option(true, "stamp", *stamp, "finite");
  times_ = options_.deskew ? SweepTimes(scan, stamp) : SweepTimes();
  motion_.advance(times_, stamp);
  if (!has_enough_returns(scan)) return false;
  if (motion_.updates() == 0) scale_ = SceneScale(options_);
  scale_.follow(scan);
  return true;
}

std::optional<DeskewedScan> FrontEnd::prepare(const Cloud& scan, double spacing) {
  Cloud thinned = thinned_between(scan, times_, spacing_ = spacing, options_.min_range, scale_.range_limit());
  if (thinned.size() < fewest_points) return std::nullopt;
  scale_.follow_reach(thinned);
  return DeskewedScan(std::move(thinned), times_, spacing, motion_.velocity());
}

MapMatch FrontEnd::find(DeskewedScan& sweep, const VoxelMap& map, const std::optional<Uncertainty>& uncertainty) const {
  const MapMatcher matcher(map, sweep);
  const Pose predicted = motion_.predicted();
  if (uncertainty) {
    return settled(sweep, map, matcher.best_approach(scattered_guesses(predicted, *uncertainty, map.voxel_size())));
  }
  MapMatch best = settled(sweep, map, matcher.approach(predicted));
  const auto try_harder = [&](const std::vector<Pose>& guesses) {
    sweep.adopt(motion_.velocity());
    MapMatch other = settled(sweep, map, matcher.best_approach(guesses));
    if (other.merit() > best.merit()) best = std::move(other);
    if (motion_.has_velocity()) sweep.adopt(motion_.velocity_to(best.T_world_sensor));
  };
  if (!is_as_good_as_usual(best)) {
    std::vector<Pose> guesses = turned_guesses(predicted, sudden_turn);
    guesses.push_back(motion_.last());
    try_harder(guesses);
  }
  const double radius = radius_of_doubt(map.voxel_size());
  if (!believes(best)) try_harder(scattered_guesses(predicted, {radius, sudden_turn / 3}, map.voxel_size()));
  // The motion may have ended, or turned round.
  if (!believes(best)) try_harder(scattered_guesses(motion_.last(), {radius, sudden_turn / 1.5}, map.voxel_size()));
  return best;
}

MapMatch FrontEnd::settled(DeskewedScan& sweep, const VoxelMap& map, const Pose& start) const {
  // Otherwise the map may hold a first scan that is as skewed as this one.
  if (motion_.has_velocity()) sweep.adopt(motion_.velocity_to(start));
  return MapMatcher(map, sweep).settle(start, motion_.predicted());
}

double FrontEnd::radius_of_doubt(double spacing) const {
  const PoseGap coasted = gap_between(motion_.last(), motion_.predicted());
  return std::min(8.0 + 2 * scans_lost_, 14.0) * spacing + coasted.translation / 2;
}

bool FrontEnd::is_as_good_as_usual(const MapMatch& match) const {
  return !match.judgement.is_bad() && match.judgement.verdict.fit >= fit_that_satisfies * usual_fit_.value_or(0);
}

bool FrontEnd::believes(const MapMatch& match) const {
  const Verdict& verdict = match.judgement.verdict;
  if (verdict.status != Status::poor_fit) return !match.judgement.is_bad();
  return verdict.fit >= std::max(least_fit_to_believe, fit_to_believe * usual_fit_.value_or(0));
}

ScanPose FrontEnd::accept(const MapMatch& match) {
  const double fit = match.judgement.verdict.fit;
  // The first scan of an odometry meets only itself.
  if (motion_.updates() > 0) usual_fit_ = 0.7 * usual_fit_.value_or(fit) + 0.3 * fit;
  motion_.update(match.T_world_sensor);
  scans_lost_ = 0;
  ScanPose pose = reported(match.T_world_sensor, match.judgement.verdict);
  pose.matched = true;
  return pose;
}

ScanPose FrontEnd::reject(const MapMatch& match) { return coasting(match.judgement.verdict); }

ScanPose FrontEnd::skip() { return coasting({}); }

ScanPose FrontEnd::coasting(Verdict verdict) {
  ++scans_lost_;
  const double reach = std::max(scale_.reach(), 1.0);
  verdict.covariance = (Vector6() << 1, 1, 1, Eigen::Vector3d::Constant(reach * reach)).finished().asDiagonal();
  verdict.weak_directions.clear();
  return reported(motion_.predicted(), verdict);
}

ScanPose FrontEnd::reported(const Pose& T_world_middle, const Verdict& verdict) const {
  const Pose T_middle_sensor = se3_exp((times_.reported - times_.middle) * motion_.velocity());
  ScanPose pose;
  static_cast<Verdict&>(pose) = in_cloud_frame(verdict, T_middle_sensor.inverse());
  pose.T_world_sensor = T_world_middle * T_middle_sensor;
  if (times_.span > 0) {
    pose.point_time = times_.reported;
    pose.velocity = motion_.velocity();
  }
  pose.voxel_size = spacing_;
  return pose;
}

}  // namespace scanfactor
