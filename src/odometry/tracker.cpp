#include "odometry/tracker.hpp"

#include <utility>

#include "cloud/fields.hpp"
#include "cloud/misses.hpp"
#include "cloud/thinning.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// The pattern of older scans lies buried under that of so many.
constexpr std::size_t viewpoints_kept = 30;
/// In scans. Roughness is mostly the sensor's, and a short memory would tighten the cost in each corridor.
constexpr double roughness_memory = 500;

bool has_enough_returns(const Cloud& scan) {
  std::size_t returns = 0;
  for (std::size_t i = 0; i < scan.size() && returns < fewest_points; ++i) returns += is_return(scan.points[i]) ? 1 : 0;
  return returns == fewest_points;
}

/// The points in the box become non-returns.
Cloud without(const Eigen::AlignedBox3d& box, Cloud scan) {
  for (Eigen::Vector3d& point : scan.points) {
    if (box.contains(point)) point.setZero();
  }
  return scan;
}

/// Noise makes a few dozen returns as unique as all of them.
std::vector<Eigen::Vector3d> fingerprint_of(const Cloud& scan) {
  std::vector<Eigen::Vector3d> points;
  for (std::size_t i = 0; i < scan.size(); i += 1 + scan.size() / 256) {
    if (is_return(scan.points[i])) points.push_back(scan.points[i]);
  }
  return points;
}

/// The least that a step is uncertain, however many points agree: it keeps the covariance positive definite.
Matrix6 least_step_covariance(double voxel_size) { return isotropic(1e-5, 3e-4 * voxel_size); }

const OdometryOptions& validated(const OdometryOptions& options) {
  options.validate();
  return options;
}

}  // namespace

Tracker::Tracker(const OdometryOptions& options, const Pose& initial, const std::optional<Matrix6>& uncertainty,
                 const Tuning& tuning)
    : options_(validated(options)),
      tuning_(tuning),
      map_(options.voxel_size.value_or(1)),
      belief_({&tuning_, options.imu, !uncertainty, !uncertainty && FreeAxes(options.lock).is_unlocked()},
              made_rigid(initial, "initial"), uncertainty.value_or(Matrix6::Zero())),
      scale_(options, tuning_),
      free_axes_(options.lock) {}

ScanPose Tracker::track(const Cloud& given, std::optional<double> stamp) {
  check_field_sizes(given);
  const std::optional<Cloud> cropped = options_.body ? std::optional(without(*options_.body, given)) : std::nullopt;
  const Cloud& cloud = cropped ? *cropped : given;
  if (stamp) require_option(true, "stamp", *stamp, "finite");
  if (is_duplicate(cloud)) return *last_;

  const bool is_usable = has_enough_returns(cloud);
  if (is_usable && !belief_.is_placed()) scale_ = SceneScale(options_, tuning_);
  if (is_usable) scale_.follow(cloud);
  times_ = options_.deskew ? SweepTimes(cloud, stamp, belief_.clock().usual_interval()) : SweepTimes();
  belief_.advance(times_, stamp, is_usable && !belief_.is_placed() ? scale_.voxel_size() : map_.voxel_size(),
                  free_axes_);
  if (!is_usable) return coast({});

  max_range_ = range_of_misses(cloud).value_or(HUGE_VAL);
  suit_map_to_scene(belief_.pose().translation());
  std::optional<DeskewedScan> scan = prepare(cloud);
  if (!scan) return coast({});
  ScanPose pose = locate(cloud, *scan);
  last_->status = pose.status;
  if (pose.trusted() && belief_.has_velocity()) deskew_check_.add(*scan, belief_.pose());
  return pose;
}

/// A duplicated message takes no time and no step.
bool Tracker::is_duplicate(const Cloud& cloud) {
  const std::vector<Eigen::Vector3d> before = std::exchange(fingerprint_, fingerprint_of(cloud));
  if (!last_ || !last_->matched || before.empty() || before != fingerprint_) return false;
  belief_.forget_expected();
  last_->step_covariance = least_step_covariance(map_.voxel_size());
  return true;
}

std::optional<DeskewedScan> Tracker::prepare(const Cloud& cloud) {
  const Crop crop = {options_.min_range, std::min(max_range_, scale_.range_limit()), times_.earliest, times_.latest};
  // To first order, deskewing a voxel's mean by its mean time is the same as deskewing each of its points.
  const double voxel_size = scale_.scan_voxel_size(map_.voxel_size());
  Cloud thinned = cropped_and_thinned(cloud, crop, voxel_size, times_.span > 0);
  for (double& time : thinned.times) time = times_.seconds_from_middle(time);
  if (thinned.size() < fewest_points) return std::nullopt;
  DeskewedScan scan(std::move(thinned), times_, voxel_size, belief_.path(0, belief_.pose()), tuning_);
  scale_.follow_reach(scan.reach());
  if (!belief_.is_placed()) lock_if_planar(scan);
  return scan;
}

/// A planar scanner cannot see itself leave its plane, so it is taken not to.
void Tracker::lock_if_planar(const DeskewedScan& scan) {
  const Eigen::Vector3d& upright = scan.upright();
  if (upright.isZero() || !free_axes_.is_unlocked()) return;
  LockedAxes out_of_plane;
  out_of_plane.z = out_of_plane.roll = out_of_plane.pitch = true;
  const Eigen::Vector3d normal = (belief_.pose().linear() * upright).normalized(), along = normal.unitOrthogonal();
  const Eigen::Matrix3d R_world_plane = (Eigen::Matrix3d() << along, normal.cross(along), normal).finished();
  free_axes_ = FreeAxes(out_of_plane, Eigen::Vector3d::Zero(), R_world_plane.transpose());
  belief_.hold_map();
}

MapMatcher Tracker::matcher_for(const DeskewedScan& scan, std::optional<Method> method) const {
  return {map_,
          scan,
          {&tuning_, free_axes_, method.value_or(options_.method), usual_.roughness, viewpoints_, coarse_half_weight_}};
}

/// The first scans may all be wrong alike, so at first a right pose is expected to fit fairly well whatever they did.
double Tracker::expected_log_likelihood() const {
  const double fair = 3 * tuning_.surfaces * std::log(tuning_.first_share), usual = usual_.log_likelihood.by_area;
  if (usual_.count == 0) return fair;
  return usual + std::max(fair - usual, 0.0) * std::max(1 - usual_.count / (2 * tuning_.motion_memory), 0.0);
}

std::vector<Candidate> Tracker::search(DeskewedScan& scan) const {
  const MapMatcher matcher = matcher_for(scan);
  std::vector<Candidate> candidates = PoseSearch(matcher, scan, belief_, expected_log_likelihood()).run();
  if (const std::optional<Candidate> moved = moved_by_far_field(candidates[0], scan)) {
    scan.follow(belief_.path(moved->explanation.prediction, moved->match.pose()));
    return {*moved};
  }
  return candidates;
}

/// What travels with the sensor, such as lorries that keep pace, fits best where the sensor has just been, and spoils
/// the fit elsewhere. It is near, so the far points alone are asked. They may confirm a pose that fits poorly,
/// or lead away from the places at which the sensor has been.
std::optional<Candidate> Tracker::moved_by_far_field(const Candidate& held, const DeskewedScan& scan) const {
  if (viewpoints_.empty()) return std::nullopt;
  const auto voxels_between = [&](const Pose& a, const Pose& b) {
    return gap_between(a, b).translation / map_.voxel_size();
  };
  const auto voxels_from_viewpoints = [&](const Candidate& candidate) {
    double least = HUGE_VAL;
    for (const Pose& viewpoint : viewpoints_)
      least = std::min(least, voxels_between(viewpoint, candidate.match.pose()));
    return least;
  };
  const bool is_trusted = held.match.judgement.verdict.trusted();
  if (is_trusted && voxels_from_viewpoints(held) >= MapMatcher::same_viewpoint) return std::nullopt;
  std::optional<DeskewedScan> far = scan.far_field();
  if (!far) return std::nullopt;

  // The other methods match every point.
  const MapMatcher matcher = matcher_for(*far, Method::vgicp);
  Candidate moved = PoseSearch(matcher, *far, belief_, -HUGE_VAL).run()[0];
  if (!moved.match.judgement.verdict.trusted()) return std::nullopt;
  const bool confirms = held.match.judgement.is_bad() && held.log_prior() > -tuning_.far_odds &&
                        voxels_between(held.match.pose(), moved.match.pose()) < MapMatcher::same_viewpoint;
  const double to_beat = matcher.judged(held.match.pose(), true).log_likelihood.by_area + tuning_.far_odds;
  if (!confirms &&
      (moved.match.log_likelihood.by_area < to_beat || voxels_from_viewpoints(moved) < voxels_from_viewpoints(held)))
    return std::nullopt;
  // Only the scores of whole scans can be compared with those of other scans.
  moved.match.log_likelihood = held.match.log_likelihood;
  moved.explanation.log_posterior = held.explanation.log_posterior;
  return moved;
}

bool Tracker::is_found(const Candidate& candidate) const {
  const MapMatch& match = candidate.match;
  if (match.judgement.verdict.status == Status::no_overlap) return false;
  // A right pose fits much worse than usual where new ground comes into view. So the three directions count as one.
  const double usual = usual_.count > 0 ? usual_.log_likelihood.by_count : expected_log_likelihood();
  const double by_fit = (match.log_likelihood.by_count - usual) / 3;
  return by_fit + candidate.log_prior() > -tuning_.lost_odds;
}

bool Tracker::is_suspect(const Candidate& candidate) const {
  return !is_found(candidate) || candidate.match.judgement.is_bad() ||
         candidate.match.log_likelihood.by_area < expected_log_likelihood() - tuning_.lost_odds / 3;
}

bool Tracker::is_found_anew(const Candidate& candidate) const {
  const auto is_wide = [&](const Prediction& each) {
    return deviation_at(0, each.prior.covariance()) > scale_.reach();
  };
  const std::vector<Prediction>& all = belief_.predictions();
  const Prediction& used = all[candidate.explanation.prediction];
  return is_wide(used) || (std::any_of(all.begin(), all.end(), is_wide) &&
                           used.prior.surprise(candidate.match.measurement) > tuning_.search_odds);
}

ScanPose Tracker::accept(const std::vector<Candidate>& candidates) {
  const MapMatch& match = candidates[0].match;
  Verdict verdict = match.judgement.verdict;
  std::vector<Explanation> explanations = {candidates[0].explanation};
  Matrix6 doubt = Matrix6::Zero();
  const auto scores_alike = [&](const Candidate& other) {
    return other.explanation.log_posterior > explanations[0].log_posterior - tuning_.clear_odds;
  };
  // Where the map holds two laps, the sensor can leap to the other while its way goes on in this one.
  const auto rival = std::find_if(candidates.begin() + 1, candidates.end(), [&](const Candidate& other) {
    const double apart = gap_between(match.pose(), other.match.pose()).translation / map_.voxel_size();
    return scores_alike(other) || (!other.match.judgement.is_bad() && other.log_prior() > candidates[0].log_prior() &&
                                   apart > tuning_.guess_translation / 3);
  });
  if (rival != candidates.end()) {
    // That makes the direction between the two a weak one.
    const Vector6 step = se3_log(match.pose().inverse() * rival->match.pose());
    doubt = step * step.transpose();
    verdict.covariance += doubt;
    if (verdict.trusted()) verdict.status = Status::degenerate, verdict.weak_directions.push_back(step);
    // Both are carried on while the scans stay out of the map, which cannot wait if they show much that is new.
    if (scores_alike(*rival) && scans_in_doubt_ < tuning_.doubtful_scans &&
        verdict.inlier_fraction > tuning_.mapped_share)
      explanations.push_back(rival->explanation);
  }
  scans_in_doubt_ = explanations.size() > 1 ? scans_in_doubt_ + 1 : 0;
  scans_lost_ = 0;

  move_map(belief_.update(explanations));
  ++usual_.count;
  const auto follow = [&](double& mean, double value, double memory) {
    mean += (value - mean) / std::min(usual_.count, memory);
  };
  follow(usual_.log_likelihood.by_area, match.log_likelihood.by_area, tuning_.motion_memory / 2);
  follow(usual_.log_likelihood.by_count, match.log_likelihood.by_count, tuning_.motion_memory / 2);
  follow(usual_.roughness, match.roughness, roughness_memory);
  return report(verdict, doubt);
}

void Tracker::move_map(const MapCorrection& correction) {
  if (correction.rotation.isIdentity(0) && correction.shift.isZero(0)) return;
  const Eigen::Vector3d position = belief_.pose().translation();
  Pose T_new_old = translation_by(position);
  T_new_old.rotate(correction.rotation).translate(correction.shift - position);
  VoxelLevels::changing(map_).move(T_new_old);
  for (Pose& viewpoint : viewpoints_) viewpoint = T_new_old * viewpoint;
}

ScanPose Tracker::coast(Verdict verdict, bool begins_map) {
  ++scans_lost_;
  scans_in_doubt_ = 0;
  if (verdict.inlier_fraction > 0) belief_.note_failure();
  if (!is_bad(verdict) && verdict.status != Status::ambiguous) verdict.status = Status::poor_fit;
  verdict.covariance = isotropic(1, std::max(scale_.reach(), 1.0));
  verdict.weak_directions.clear();
  ScanPose pose = report(verdict, belief_.predictions()[0].prior.covariance());
  if (!begins_map) return pose;
  belief_.anchor();
  usual_ = {};
  scale_.forget_voxel_size();
  last_doubt_.setZero();
  scans_lost_ = 0;
  pose.segment = ++segment_;
  pose.step_covariance += pose.covariance;
  return pose;
}

ScanPose Tracker::begin(const Verdict& verdict) {
  segment_ += std::exchange(has_begun_, true) ? 1 : 0;
  usual_ = {};
  scans_lost_ = scans_in_doubt_ = 0;
  // Nothing but the map ties this pose to the last.
  if (last_) last_doubt_ = isotropic(1, gap_between(last_->T_world_sensor, belief_.pose()).translation);
  return report(verdict, Matrix6::Zero());
}

ScanPose Tracker::report(const Verdict& verdict, const Matrix6& doubt) {
  ScanPose pose;
  const Pose T_sensor_middle = belief_.report(pose).inverse();
  static_cast<Verdict&>(pose) = in_cloud_frame(verdict, T_sensor_middle);
  pose.matched = scans_lost_ == 0;
  pose.voxel_size = scale_.voxel_size() > 0 ? map_.voxel_size() : 0;
  pose.segment = segment_;
  pose.seems_deskewed = deskew_check_.seems_deskewed();
  const Pose T_sensor_last = pose.T_world_sensor.inverse() * (last_ ? last_->T_world_sensor : pose.T_world_sensor);
  const Matrix6 own = carried(doubt, T_sensor_middle);
  const Matrix6 sum = pose.step_covariance + own + carried(std::exchange(last_doubt_, own), T_sensor_last);
  pose.step_covariance = (sum + sum.transpose()) / 2 + least_step_covariance(map_.voxel_size());
  if (pose.matched) viewpoints_.push_back(belief_.pose());
  if (viewpoints_.size() > viewpoints_kept) viewpoints_.erase(viewpoints_.begin());
  return last_.emplace(pose);
}

}  // namespace scanfactor
