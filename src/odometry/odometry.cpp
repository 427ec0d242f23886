#include "scanfactor/odometry.hpp"

#include "odometry/tracker.hpp"
#include "support/parallel.hpp"
#include "support/se3.hpp"

namespace scanfactor {
namespace {

/// After this many scans in a row without a place in it, the map is given up for a new one.
constexpr int scans_before_a_new_map = 5;
/// The map is cropped each time that the sensor has moved by this share of its reach.
constexpr double share_between_crops = 0.2;

}  // namespace

class Odometry::State {
 public:
  State(const OdometryOptions& options, const Pose& initial) : tracker_(options, initial), threads_(options.threads) {}

  int threads() const { return threads_; }

  ScanPose track(const Cloud& scan, std::optional<double> stamp) {
    if (!tracker_.receive(scan, stamp)) return tracker_.skip();
    std::optional<Sweep> sweep = tracker_.prepare(scan, map_ ? map_->spacing() : tracker_.scale().spacing());
    if (!sweep) return tracker_.skip();
    if (!map_) return begin_with(std::move(*sweep));

    MapMatch match = tracker_.find(*sweep, *map_);
    if (!tracker_.believes(match)) return give_up(match, scan);
    if (first_sweep_) match = with_first_sweeps_deskewed(match, *sweep);
    ScanPose pose = tracker_.accept(match);
    if (tracker_.scale().spacing() == map_->spacing()) {
      extend_map(*sweep, match.T_world_sensor);
    } else {
      start_map_anew(scan, match.T_world_sensor);
    }
    return pose;
  }

 private:
  ScanPose begin_with(Sweep sweep) {
    const Pose initial = tracker_.motion().last();
    start_map(sweep, initial);
    const Judgement against_itself = MapMatcher(*map_, sweep).judged(initial, true);
    if (sweep.times().span > 0) first_sweep_ = std::move(sweep);
    return tracker_.accept({initial, against_itself});
  }

  /// Only the second scan shows how fast the sensor moved during the first.
  MapMatch with_first_sweeps_deskewed(const MapMatch& match, Sweep& second) {
    MotionModel& motion = tracker_.motion();
    const Vector6 velocity = motion.velocity_to(match.T_world_sensor);
    const SweepTimes& times = first_sweep_->times();
    motion.restart(motion.last() * se3_exp((times.middle - times.reported) * velocity), velocity);
    first_sweep_->adopt(velocity);
    start_map(*first_sweep_, motion.last());
    first_sweep_.reset();
    second.adopt(velocity);
    return tracker_.find(second, *map_);
  }

  ScanPose give_up(const MapMatch& match, const Cloud& scan) {
    ScanPose pose = tracker_.reject(match);
    if (tracker_.scans_lost() % scans_before_a_new_map == 0) {
      MotionModel& motion = tracker_.motion();
      motion.update(motion.predicted());
      start_map_anew(scan, motion.last());
      first_sweep_.reset();
    }
    return pose;
  }

  void start_map_anew(const Cloud& scan, const Pose& T_world_sensor) {
    if (const auto sweep = tracker_.prepare(scan, tracker_.scale().spacing())) start_map(*sweep, T_world_sensor);
  }

  void start_map(const Sweep& sweep, const Pose& T_world_sensor) {
    map_.emplace(sweep.surface().spacing(), T_world_sensor.translation());
    map_->add(sweep.surface(), T_world_sensor);
  }

  void extend_map(const Sweep& sweep, const Pose& T_world_sensor) {
    const Eigen::Vector3d position = T_world_sensor.translation();
    const double reach = tracker_.scale().reach();
    map_->add(sweep.surface(), T_world_sensor);
    if ((position - map_->centre()).norm() > share_between_crops * reach) map_->keep_around(position, reach);
  }

  Tracker tracker_;
  int threads_;
  std::optional<LocalMap> map_;
  std::optional<Sweep> first_sweep_;
};

Odometry::Odometry(const OdometryOptions& options, const Pose& initial)
    : state_(std::make_unique<State>(options, initial)) {}
Odometry::Odometry(Odometry&&) noexcept = default;
Odometry& Odometry::operator=(Odometry&&) noexcept = default;
Odometry::~Odometry() = default;

ScanPose Odometry::track(const Cloud& scan, std::optional<double> stamp) {
  ScanPose pose;
  with_threads(state_->threads(), [&] { pose = state_->track(scan, stamp); });
  return pose;
}

}  // namespace scanfactor
