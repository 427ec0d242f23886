#include "common/parallel.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "odometry/map_search.hpp"
#include "odometry/prior_map.hpp"
#include "odometry/tracker.hpp"

namespace scanfactor {
namespace {

/// The map is loaded this much farther than the scans reach, so that it lasts for some way.
constexpr double spare_reach = 1.15;
/// Each round leaves a fraction of the error, and costs two matches.
constexpr int rounds_for_first_velocity = 5;

Matrix6 checked_uncertainty(const LocalizerOptions& options) {
  require_within("search_radius", options.search_radius, 0, 1e9);
  require_option(options.search_angle >= 0 && options.search_angle < 3.15, "search_angle", options.search_angle,
                 "from 0 to pi");
  if (options.anywhere && !FreeAxes(options.lock).is_unlocked())
    throw std::invalid_argument("lock needs an initial pose to keep, so it cannot go with anywhere");
  // Height and tilt are mostly known better than place and heading.
  const double radius = options.search_radius, angle = options.search_angle, tilt = std::min(angle, 20 * degree);
  return Vector6(tilt / 2, tilt / 2, angle, radius, radius, radius / 2).cwiseAbs2().asDiagonal();
}

}  // namespace

class Localizer::State : public Tracker {
 public:
  State(const Cloud& map, const Pose& initial, const LocalizerOptions& options)
      : Tracker(options, initial, checked_uncertainty(options), {}),
        search_radius_(options.search_radius),
        anywhere_(options.anywhere),
        prior_(map) {}

  int threads() const { return options_.threads; }

 private:
  ScanPose locate(const Cloud& cloud, DeskewedScan& scan) override {
    ScanPose pose = find(cloud, scan);
    // The first pose is the best of a search, and the later ones are predicted from it. So one of them must fit as a
    // lone pair has to. A search of the whole map has asked for its own proof.
    if (!pose.trusted()) return pose;
    is_proven_ = is_proven_ || anywhere_ || pose.fit >= VerdictLimits().least_fit;
    if (!is_proven_) pose.status = Status::poor_fit;
    return pose;
  }

  ScanPose find(const Cloud& cloud, DeskewedScan& scan) {
    if (anywhere_ && !belief_.is_placed()) return find_anywhere(cloud, scan);
    load_around(belief_.pose().translation());
    const std::vector<Candidate> candidates = search(scan);
    if (!belief_.is_placed()) return begin_at(candidates[0].match, scan);
    if (anywhere_ && is_suspect(candidates[0])) return find_anywhere(cloud, scan);
    return is_found(candidates[0]) ? accept(candidates) : coast(candidates[0].match.judgement.verdict);
  }

  ScanPose find_anywhere(const Cloud& cloud, const DeskewedScan& scan) {
    const MapSearch::Result found = search_.find(cloud, scan.surface(), prior_);
    if (!found.verdict.trusted()) return coast(found.verdict);

    // Within a scan's radius the sensor may have driven, and then the step tells its velocity.
    const Eigen::Vector3d position = found.T_world_sensor.translation();
    const bool was_carried = !belief_.is_placed() || (belief_.pose().translation() - position).norm() > scan.radius();
    if (was_carried) scene_voxel_size_ = 0;
    suit_map_to_scene(position);
    std::optional<DeskewedScan> there = prepare(cloud);
    if (!there) return coast({});
    load_around(position);
    if (was_carried) there->follow(path_at(Vector6::Zero(), scan.times().span));
    const MapMatch match = settled_near(found.T_world_sensor, *there);
    if (was_carried || match.judgement.is_bad()) return begin_at(match, *there);
    return accept({{match, {0, match.measurement}}});
  }

  /// No scan before it tells the velocity, but the two halves of its sweep do: they fit the map at different poses.
  ScanPose begin_at(const MapMatch& skewed, DeskewedScan& scan) {
    const double span = scan.times().span;
    Vector6 twist = Vector6::Zero();
    Pose T = skewed.pose();
    scan.follow(path_at(twist, span));
    for (int round = 0; round < rounds_for_first_velocity; ++round) {
      const std::optional<DeskewedScan> early_half = scan.half(true), late_half = scan.half(false);
      if (!early_half || !late_half) break;
      const Pose early = settled_near(T, *early_half, true).pose(), late = settled_near(T, *late_half, true).pose();
      const Vector6 half_motion = se3_log(early.inverse() * late);
      twist += half_motion / (span / 2);
      T = early * se3_exp(half_motion / 2);
      if (!scan.follow(path_at(twist, span))) break;
    }
    const MapMatch deskewed = twist.isZero(0) ? skewed : settled_near(T, scan);
    const bool has_twist =
        deskewed.log_likelihood.by_area > skewed.log_likelihood.by_area && !deskewed.judgement.is_bad();
    const MapMatch& match = has_twist ? deskewed : skewed;
    if (match.judgement.is_bad()) return coast(match.judgement.verdict);
    belief_.place(match.pose(), has_twist ? std::optional(twist) : std::nullopt);
    return begin(match.judgement.verdict);
  }

  MapMatch settled_near(const Pose& T, const DeskewedScan& scan, bool is_rough = false) const {
    const MapMatcher matcher = matcher_for(scan);
    const PosePrior prior(T, isotropic(tuning_.first_rotation * degree, tuning_.first_translation * map_.voxel_size()),
                          tuning_.prior_tails);
    return matcher.settle(matcher.approach({0, &prior, T}, is_rough ? matcher.coarsest_level() : 0).T_world_sensor);
  }

  void suit_map_to_scene(const Eigen::Vector3d& position) override {
    const double wanted = scale_.voxel_size();
    if (wanted == scene_voxel_size_) return;
    scene_voxel_size_ = wanted;
    map_ = VoxelMap(options_.voxel_size ? wanted : prior_.spacing_within({position, 40 * wanted}, wanted));
    loaded_.reset();
  }

  void load_around(const Eigen::Vector3d& position) {
    const double reach = scale_.reach() + search_radius_;
    if (loaded_ && (position - loaded_->centre).norm() + reach <= loaded_->radius) return;
    const Ball wanted = {position, spare_reach * reach};
    map_.forget_beyond(wanted.centre, wanted.radius);
    prior_.load(wanted, loaded_, map_);
    loaded_ = wanted;
  }

  double search_radius_;
  bool anywhere_;
  PriorMap prior_;
  MapSearch search_;
  double scene_voxel_size_ = 0;
  std::optional<Ball> loaded_;
  bool is_proven_ = false;
};

Localizer::Localizer(const Cloud& map, const Pose& initial, const LocalizerOptions& options)
    : state_(std::make_unique<State>(map, initial, options)) {}
Localizer::Localizer(Localizer&&) noexcept = default;
Localizer& Localizer::operator=(Localizer&&) noexcept = default;
Localizer::~Localizer() = default;

ScanPose Localizer::track(const Cloud& scan, std::optional<double> stamp) {
  ScanPose pose;
  with_threads(state_->threads(), [&] { pose = state_->track(scan, stamp); });
  return pose;
}

void Localizer::predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
  state_->predict(T_world_sensor, covariance);
}

void Localizer::add_imu(const ImuSample& sample) { state_->add_imu(sample); }
std::optional<Pose> Localizer::pose_at(double stamp) const { return state_->pose_at(stamp); }

const VoxelMap& Localizer::map() const { return state_->map(); }

}  // namespace scanfactor
