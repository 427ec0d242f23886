#include "scanfactor/graph/slam.hpp"

#include <utility>

#include "common/median.hpp"
#include "common/parallel.hpp"
#include "common/progress.hpp"
#include "common/se3.hpp"
#include "graph/mapping/doubts.hpp"
#include "graph/mapping/rigid_fit.hpp"
#include "graph/mapping/submap_graph.hpp"
#include "odometry/map_odometry.hpp"

namespace scanfactor {
namespace {

/// Odometry loses no more than these before it begins a new segment.
constexpr std::size_t most_lost_scans_kept = 5;

/// The median passes over the scans at which gravity was not yet known well.
std::optional<Pose> upright_by(const std::vector<ScanPose>& poses) {
  Eigen::Vector3d up;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (const ScanPose& pose : poses) {
      if (pose.inertial) values.push_back(-pose.inertial->gravity[axis]);
    }
    if (2 * values.size() <= poses.size()) return std::nullopt;
    up[axis] = median(std::move(values));
  }
  const Eigen::Vector3d first = poses[0].T_world_sensor.translation();
  Pose turn = translation_by(first);
  turn.linear() = turn_upright(up);
  return turn * translation_by(-first);
}

}  // namespace

class Slam::State {
 public:
  State(const OdometryOptions& options, const Pose& initial)
      : options_(options), odometry_(options, initial, MapOdometry::Memory::recent) {}

  int threads() const { return options_.threads; }

  void predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
    odometry_.predict(graph_.T_world_odometry().inverse() * T_world_sensor, covariance);
  }

  void add_imu(const ImuSample& sample) { odometry_.add_imu(sample); }
  std::optional<Pose> pose_at(double stamp) {
    const std::optional<Pose> pose = odometry_.pose_at(stamp);
    return pose ? std::optional<Pose>(graph_.T_world_odometry() * *pose) : std::nullopt;
  }

  ScanPose track(const Cloud& scan, std::optional<double> stamp) {
    ScanPose pose = poses_.emplace_back(odometry_.track(scan, stamp));
    if (poses_.size() == 2) take_first_velocity_from(pose);
    if (!pose.matched) keep_lost(scan);
    if (!pose.matched && odometry_.keyframe()) trace_segment_back();
    if (pose.matched || odometry_.keyframe()) pass_on(odometry_.keyframe());
    pose.T_world_sensor = latest_pose(poses_.size() - 1);
    if (pose.inertial) pose.inertial->turn(graph_.T_world_odometry().linear());
    return pose;
  }

  std::vector<Pose> trajectory() const {
    std::vector<Pose> poses(poses_.size());
    for (std::size_t i = 0; i < poses.size(); ++i) poses[i] = i < graph_.size() ? graph_.pose_of(i) : latest_pose(i);
    return poses;
  }

  SlamResult finish() {
    with_progress({}, [&] { pass_on(std::nullopt); });  // It must not be stopped halfway.
    SubmapGraph::Result map = graph_.finish();
    SlamResult result;
    result.poses = std::move(map.poses);
    result.pieces = std::move(map.pieces);
    result.odometry = poses_;
    result.loops = std::move(map.loops);
    result.dropped_loops = std::move(map.dropped_loops);
    for (std::size_t i = 1; i < poses_.size(); ++i) {
      PairVerdict& step = result.pairs.emplace_back(PairVerdict{poses_[i], i - 1, i});
      step.covariance = poses_[i].step_covariance;
      // The prediction still says something, and the covariance says how little.
      if (!step.trusted()) step.status = Status::degenerate;
    }
    result.pairs.insert(result.pairs.end(), map.matched.begin(), map.matched.end());
    add_contradictions(map.placed, doubtful_fraction, result);
    add_lookalikes(map.refused, result);
    add_loose_stretches(poses_, result);
    if (!poses_.empty()) result.scale.voxel_size = poses_.back().voxel_size;
    if (free_axes_.is_unlocked()) result.T_upright_world = upright_by(poses_);
    return result;
  }

 private:
  Pose latest_pose(std::size_t scan) const {
    const Pose& T_odometry_sensor = poses_[scan].T_world_sensor;
    return free_axes_.nearest(T_odometry_sensor, graph_.T_world_odometry() * T_odometry_sensor);
  }

  /// Only the second scan shows how fast the sensor moved during the first.
  void take_first_velocity_from(const ScanPose& second) {
    poses_[0].velocity = second.velocity;
    if (poses_[0].inertial) poses_[0].inertial->sweep.clear();
  }

  void keep_lost(const Cloud& scan) {
    lost_.push_back(scan);
    if (lost_.size() > most_lost_scans_kept) lost_.pop_front();
  }

  /// The scans that odometry could not find in the old map mostly belong to the new one, so it runs back through them.
  void trace_segment_back() {
    OdometryOptions options = options_;
    options.deskew = false;
    options.voxel_size = poses_.back().voxel_size;
    MapOdometry backwards(options, poses_.back().T_world_sensor, MapOdometry::Memory::nearby);
    backwards.track(lost_.back(), {});
    for (std::size_t back = 1; back < lost_.size(); ++back) {
      const ScanPose found = backwards.track(lost_[lost_.size() - 1 - back], {});
      if (!found.trusted()) return;
      ScanPose &later = poses_[poses_.size() - back], &earlier = poses_[poses_.size() - 1 - back];
      // The guess that ties the segments now leads to the earlier scan.
      earlier.step_covariance = std::exchange(later.step_covariance, found.step_covariance);
      static_cast<Verdict&>(earlier) = found;
      earlier.T_world_sensor = found.T_world_sensor;
      earlier.matched = true;
      earlier.segment = later.segment;
      if (back > 1) continue;
      static_cast<Verdict&>(later) = found;
      later.matched = true;
    }
  }

  /// Hands the graph all scans whose segment is now known. The keyframe is the last one's.
  void pass_on(const std::optional<MapOdometry::Keyframe>& keyframe) {
    graph_.set_free_axes(free_axes_ = odometry_.free_axes());
    lost_.clear();
    while (graph_.size() < poses_.size()) {
      const ScanPose& pose = poses_[graph_.size()];
      const SubmapGraph::Step step = {
          pose.T_world_sensor, pose.step_covariance, pose.segment, pose.trusted(),
          pose.inertial ? pose.inertial->gravity.normalized() : Eigen::Vector3d::Zero().eval()};
      if (!keyframe || graph_.size() + 1 < poses_.size()) {
        graph_.add(step, std::nullopt);
      } else {
        graph_.add(step, {{keyframe->scan.points(), keyframe->T_world_scan, pose.voxel_size, keyframe->radius}});
      }
    }
  }

  OdometryOptions options_;
  MapOdometry odometry_;
  FreeAxes free_axes_ = FreeAxes();
  SubmapGraph graph_{LoopGraph::Guesses::wild};
  std::vector<ScanPose> poses_;  ///< In odometry's frame.
  std::deque<Cloud> lost_;       ///< The last scans, while none is matched.
};

Slam::Slam(const OdometryOptions& options, const Pose& initial) : state_(std::make_unique<State>(options, initial)) {}
Slam::Slam(Slam&&) noexcept = default;
Slam& Slam::operator=(Slam&&) noexcept = default;
Slam::~Slam() = default;

ScanPose Slam::track(const Cloud& scan, std::optional<double> stamp) {
  ScanPose pose;
  with_threads(state_->threads(), [&] { pose = state_->track(scan, stamp); });
  return pose;
}

void Slam::predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
  state_->predict(T_world_sensor, covariance);
}

void Slam::add_imu(const ImuSample& sample) { state_->add_imu(sample); }
std::optional<Pose> Slam::pose_at(double stamp) const { return state_->pose_at(stamp); }

std::vector<Pose> Slam::trajectory() const { return state_->trajectory(); }

SlamResult Slam::finish() {
  SlamResult result;
  with_threads(state_->threads(), [&] { result = state_->finish(); });
  return result;
}

}  // namespace scanfactor
