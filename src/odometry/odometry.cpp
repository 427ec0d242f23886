#include "scanfactor/odometry.hpp"

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "odometry/front_end.hpp"

namespace scanfactor {
namespace {

/// After this many scans in a row without a place in it, the map is given up for a new one.
constexpr int scans_before_a_new_map = 5;
/// The map is cropped each time that the sensor has moved by this share of its reach.
constexpr double share_between_crops = 0.2;

}  // namespace

class Odometry::State {
 public:
  State(const OdometryOptions& options, const Pose& initial)
      : front_end_(options, initial), threads_(options.threads) {}

  int threads() const { return threads_; }

  ScanPose track(const Cloud& scan, std::optional<double> stamp) {
    if (!front_end_.receive(scan, stamp)) return front_end_.skip();
    std::optional<DeskewedScan> sweep =
        front_end_.prepare(scan, map_ ? map_->voxel_size() : front_end_.scale().spacing());
    if (!sweep) return front_end_.skip();
    if (!map_) return begin_with(std::move(*sweep));

    MapMatch match = front_end_.find(*sweep, *map_);
    if (!front_end_.believes(match)) return give_up(match, scan);
    if (first_sweep_) match = with_first_sweeps_deskewed(match, *sweep);
    ScanPose pose = front_end_.accept(match);
    if (front_end_.scale().spacing() == map_->voxel_size()) {
      extend_map(*sweep, match.T_world_sensor);
    } else {
      start_map_anew(scan, match.T_world_sensor);
    }
    return pose;
  }

 private:
  ScanPose begin_with(DeskewedScan sweep) {
    const Pose initial = front_end_.motion().last();
    start_map(sweep, initial);
    const Judgement against_itself = MapMatcher(*map_, sweep).judged(initial, true);
    if (sweep.times().span > 0) first_sweep_ = std::move(sweep);
    return front_end_.accept({initial, against_itself});
  }

  /// Only the second scan shows how fast the sensor moved during the first.
  MapMatch with_first_sweeps_deskewed(const MapMatch& match, DeskewedScan& second) {
    MotionModel& motion = front_end_.motion();
    const Vector6 velocity = motion.velocity_to(match.T_world_sensor);
    const SweepTimes& times = first_sweep_->times();
    motion.restart(motion.last() * se3_exp((times.middle - times.reported) * velocity), velocity);
    first_sweep_->adopt(velocity);
    start_map(*first_sweep_, motion.last());
    first_sweep_.reset();
    second.adopt(velocity);
    return front_end_.find(second, *map_);
  }

  ScanPose give_up(const MapMatch& match, const Cloud& scan) {
    ScanPose pose = front_end_.reject(match);
    if (front_end_.scans_lost() % scans_before_a_new_map == 0) {
      MotionModel& motion = front_end_.motion();
      motion.update(motion.predicted());
      start_map_anew(scan, motion.last());
      first_sweep_.reset();
    }
    return pose;
  }

  void start_map_anew(const Cloud& scan, const Pose& T_world_sensor) {
    if (const auto sweep = front_end_.prepare(scan, front_end_.scale().spacing())) start_map(*sweep, T_world_sensor);
  }

  void start_map(const DeskewedScan& sweep, const Pose& T_world_sensor) {
    map_.emplace(sweep.surface().spacing());
    cropped_at_ = T_world_sensor.translation();
    map_->insert(sweep.scan(), T_world_sensor);
  }

  void extend_map(const DeskewedScan& sweep, const Pose& T_world_sensor) {
    const Eigen::Vector3d position = T_world_sensor.translation();
    const double reach = front_end_.scale().reach();
    map_->insert(sweep.scan(), T_world_sensor);
    if ((position - cropped_at_).norm() <= share_between_crops * reach) return;
    map_->forget_beyond(position, reach);
    cropped_at_ = position;
  }

  FrontEnd front_end_;
  int threads_;
  std::optional<VoxelMap> map_;
  Eigen::Vector3d cropped_at_ = Eigen::Vector3d::Zero();
  std::optional<DeskewedScan> first_sweep_;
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
