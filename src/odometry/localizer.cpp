#include "common/parallel.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "odometry/front_end.hpp"
#include "odometry/map_search.hpp"
#include "odometry/prior_map.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor {
namespace {

/// The map is loaded this much farther than the scans reach, so that it lasts for some way.
constexpr double spare_reach = 1.15;
/// Each round leaves a fraction of the error, and costs two matches.
constexpr int rounds_for_first_velocity = 5;

Uncertainty checked_uncertainty(const LocalizerOptions& options) {
  require_within("search_radius", options.search_radius, 0, 1e9);
  require_option(options.search_angle >= 0 && options.search_angle < 3.15, "search_angle", options.search_angle,
                 "from 0 to pi");
  if (options.anywhere && !FreeAxes(options.lock).is_unlocked())
    throw std::invalid_argument("lock needs an initial pose to keep, so it cannot go with anywhere");
  return {options.search_radius, options.search_angle};
}

double merit_of(const MapMatch& match) { return match.judgement.verdict.fit * match.judgement.verdict.inlier_fraction; }

}  // namespace

class Localizer::State {
 public:
  State(const Cloud& map, const Pose& initial, const LocalizerOptions& options)
      : options_(options),
        front_end_(options, initial, false),
        uncertainty_(checked_uncertainty(options)),
        prior_(map),
        map_(options.voxel_size.value_or(1)) {}

  int threads() const { return options_.threads; }
  FrontEnd& front_end() { return front_end_; }
  const VoxelMap& map() const { return map_; }

  ScanPose track(const Cloud& cloud, std::optional<double> stamp) {
    ScanPose pose = follow(cloud, stamp);
    // The first pose is the best of a search, and the later ones are predicted from it. So one of them must fit as a
    // lone pair has to. A search of the whole map has asked for its own proof.
    if (!pose.trusted()) return pose;
    is_proven_ = is_proven_ || options_.anywhere || pose.fit >= VerdictLimits().least_fit;
    if (!is_proven_) pose.status = Status::poor_fit;
    return pose;
  }

 private:
  ScanPose follow(const Cloud& cloud, std::optional<double> stamp) {
    if (const std::optional<ScanPose> again = front_end_.repeated(cloud, stamp)) return *again;
    if (!front_end_.receive(cloud, stamp)) return front_end_.skip();
    const bool is_placed = front_end_.motion().updates() > 0;
    std::optional<DeskewedScan> scan = prepare_at(cloud, front_end_.predicted().mean());
    if (!scan) return front_end_.skip();
    if (!is_placed && options_.anywhere) return find_anywhere(cloud, *scan);
    if (!is_placed) return first_of(find_first(*scan));

    const MapMatch match = front_end_.find(*scan, map_);
    if (options_.anywhere && match.is_suspect) return find_anywhere(cloud, *scan);
    return match.is_believed ? front_end_.accept(match) : front_end_.reject(match);
  }

  std::optional<DeskewedScan> prepare_at(const Cloud& cloud, const Pose& T_world_sensor) {
    suit_spacing_to_scene(T_world_sensor.translation());
    std::optional<DeskewedScan> scan = front_end_.prepare(cloud, map_.voxel_size());
    if (scan) load_around(T_world_sensor.translation());
    return scan;
  }

  ScanPose first_of(const MapMatch& match) {
    return match.judgement.is_bad() ? front_end_.reject(match) : front_end_.accept(match);
  }

  ScanPose find_anywhere(const Cloud& cloud, const DeskewedScan& scan) {
    const MapSearch::Result found = search_.find(cloud, scan.surface(), prior_);
    MapMatch match;
    match.judgement.verdict = found.verdict;
    if (!found.verdict.trusted()) return front_end_.reject(match);

    // Within a scan's radius the sensor may have driven, and then the step tells its velocity.
    const MotionModel& motion = front_end_.motion();
    const double off = gap_between(front_end_.predicted().mean(), found.T_world_sensor).translation;
    const bool was_carried = motion.updates() == 0 || off > scan.radius();
    if (was_carried) scene_spacing_ = 0;
    std::optional<DeskewedScan> there = prepare_at(cloud, found.T_world_sensor);
    if (!there) return front_end_.skip();
    if (!was_carried) return first_of(matcher_near(found.T_world_sensor, *there).settle(found.T_world_sensor));

    there->adopt(Vector6::Zero());
    match = matcher_near(found.T_world_sensor, *there).settle(found.T_world_sensor);
    if (match.judgement.is_bad()) return front_end_.reject(match);
    front_end_.place(found.T_world_sensor);
    return front_end_.accept(deskewed_by_halves(*there, match));
  }

  MapMatch find_first(DeskewedScan& scan) {
    // The sensor may have moved on during the scans that could not be placed.
    const double strayed = 2 * std::min(front_end_.scans_lost(), 8) * map_.voxel_size();
    return deskewed_by_halves(
        scan, front_end_.find(scan, map_, Uncertainty{uncertainty_.radius + strayed, uncertainty_.angle}));
  }

  /// No scan before it tells the velocity, but the two halves of its sweep do: they fit the map at different poses.
  MapMatch deskewed_by_halves(DeskewedScan& scan, const MapMatch& skewed) {
    Vector6 velocity = Vector6::Zero();
    Pose T = skewed.T_world_sensor;
    for (int round = 0; round < rounds_for_first_velocity; ++round) {
      const std::optional<DeskewedScan> early_half = scan.half(true), late_half = scan.half(false);
      if (!early_half || !late_half) return skewed;
      const Pose early = pose_of(*early_half, T), late = pose_of(*late_half, T);
      const Vector6 half_motion = se3_log(early.inverse() * late);
      velocity += half_motion / (scan.times().span / 2);
      T = early * se3_exp(half_motion / 2);
      if (!scan.adopt(velocity)) break;
    }
    MapMatch deskewed = matcher_near(T, scan).settle(T);
    if (merit_of(deskewed) <= merit_of(skewed) || deskewed.judgement.is_bad()) return skewed;
    front_end_.motion().restart(deskewed.T_world_sensor, velocity);
    return deskewed;
  }

  Pose pose_of(const DeskewedScan& part, const Pose& guess) const {
    const MapMatcher matcher = matcher_near(guess, part);
    return matcher.settle(matcher.best_approaches({guess}, 1)[0]).T_world_sensor;
  }

  MapMatcher matcher_near(const Pose& T, const DeskewedScan& scan) const {
    return {map_, scan, front_end_.setting({T, front_end_.predicted().covariance()})};
  }

  void suit_spacing_to_scene(const Eigen::Vector3d& position) {
    const double wanted = front_end_.scale().spacing();
    if (wanted == scene_spacing_) return;
    scene_spacing_ = wanted;
    map_ = VoxelMap(options_.voxel_size ? wanted : prior_.spacing_within({position, 40 * wanted}, wanted));
    loaded_.reset();
  }

  void load_around(const Eigen::Vector3d& position) {
    const double reach = front_end_.scale().reach() + uncertainty_.radius;
    if (loaded_ && (position - loaded_->centre).norm() + reach <= loaded_->radius) return;
    const Ball wanted = {position, spare_reach * reach};
    map_.forget_beyond(wanted.centre, wanted.radius);
    prior_.load(wanted, loaded_, map_);
    loaded_ = wanted;
  }

  LocalizerOptions options_;
  FrontEnd front_end_;
  Uncertainty uncertainty_;
  PriorMap prior_;
  MapSearch search_;
  double scene_spacing_ = 0;
  VoxelMap map_;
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
  state_->front_end().predict(T_world_sensor, covariance);
}

void Localizer::add_imu(const ImuSample& sample) { state_->front_end().imu().add(sample); }
std::optional<Pose> Localizer::pose_at(double stamp) const { return state_->front_end().imu().pose_at(stamp); }

const VoxelMap& Localizer::map() const { return state_->map(); }

}  // namespace scanfactor
