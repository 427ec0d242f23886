// The pose of a moving LiDAR, one scan at a time: each is matched with a voxel map, and the match is weighed against
// the motion so far. docs/odometry.md is the manual.
//
//     Odometry odometry;
//     for (const Cloud& scan : scans) use(odometry.track(scan).T_world_sensor);
#pragma once

#include <memory>
#include <optional>

#include "scanfactor/align.hpp"
#include "scanfactor/inertial.hpp"
#include "scanfactor/voxel_map.hpp"

namespace scanfactor {

/// Lengths are in the scans' unit.
struct OdometryOptions {
  /// Scans are thinned to one point in each cube of this side, above 0. Default: from the scans, following the scene.
  std::optional<double> voxel_size;
  /// Points nearer to the sensor than this, such as the vehicle's own, are left out. Default: 0.
  double min_range = 0;
  /// Points farther from the sensor than this are left out, and the local map ends at 2.5 times that. Default: from the
  /// scans.
  std::optional<double> max_range;
  /// Undoes the motion during a sweep whose points have times. Default: on.
  bool deskew = true;
  /// The most threads to use; the result is the same, bit for bit, at any count. Default: 0, for every core.
  int threads = 0;
  /// One of the five geometric methods. VGICP reads the map's voxels as they are; the others index the map anew for
  /// each scan, which is several times slower. Default: VGICP.
  Method method = Method::vgicp;
  /// These coordinates of `T_world_sensor` keep their initial value. Default: none, but a planar scanner is recognized
  /// and kept in its plane.
  LockedAxes lock = {};
  /// For the samples that add_imu() is given.
  ImuOptions imu = {};
  /// Points in this box of the sensor's frame are left out, such as a long vehicle's own. Default: none.
  std::optional<Eigen::AlignedBox3d> body = {};

  /// Throws std::invalid_argument, with the option's name, for one that is out of range.
  void validate() const;
};

struct LocalizerOptions : OdometryOptions {
  /// How far the initial position may be off, as a length. Default: 2.
  double search_radius = 2;
  /// How far the initial heading may be off, in radians from 0 to pi. Default: 0.35, which is 20 degrees.
  double search_angle = 0.35;
  /// Searches the whole map for the first scan, and again whenever a scan fits badly. The initial pose is then only
  /// what is reported until a place is found, and no axis can be locked. Default: off.
  bool anywhere = false;
};

/// Where a scan was taken, and what the map says about that. The covariance takes the map as exact.
struct ScanPose : Verdict {
  Pose T_world_sensor = Pose::Identity();
  /// False if the scan found no place in the map. The pose then carries the last motion on.
  bool matched = false;
  /// The instant that the pose is for, on the clock of Cloud::times: the scan's stamp if the times are absolute, 0 if
  /// they are relative, and the first point's if the sweep is near neither. Empty for a scan that was not deskewed.
  std::optional<double> point_time;
  /// The motion during the sweep: at time t the sensor was at `T_world_sensor Exp((t - point_time) velocity)`.
  Vector6 velocity = Vector6::Zero();
  /// That of the map. The scan was thinned to it, or more finely in a narrow place.
  double voxel_size = 0;
  /// It rises by one wherever the tie to the poses before is lost, so that only a guess joins two segments. A
  /// Localizer's poses are tied by its map, so there it rises only where the sensor is found again elsewhere.
  int segment = 0;
  /// Of the step from the pose before, `T_before^-1 T`, for a gtsam::BetweenFactor. It is positive definite.
  Matrix6 step_covariance = Matrix6::Identity();
  ImuStatus imu_status = ImuStatus::absent;
  /// Set where the IMU was used. Its sweep is then finer than what `velocity` says.
  std::optional<InertialState> inertial = {};
  /// Set once some pairs of scans have fitted each other better as they were given than deskewed. If the driver deskews
  /// them, turn OdometryOptions::deskew off.
  bool seems_deskewed = false;
};

/// The scan in the world's frame, each point moved by the pose at its own time.
Cloud placed_in_world(Cloud scan, const ScanPose& pose);

/// Matches each scan with a map of those before it. The map forgets what is out of range, so memory is bounded.
/// One thread at a time may use an Odometry.
class Odometry {
 public:
  /// The first scan gets the pose `initial`. Throws std::invalid_argument for an option out of range or a pose that is
  /// not rigid.
  explicit Odometry(const OdometryOptions& options = {}, const Pose& initial = Pose::Identity());
  Odometry(Odometry&&) noexcept;
  Odometry& operator=(Odometry&&) noexcept;
  ~Odometry();

  /// Takes the next scan, in the sensor's frame. `stamp` is in seconds; without stamps, scans are taken to follow each
  /// other evenly. An empty cloud stands for a scan that was lost. Throws std::invalid_argument, and changes nothing,
  /// for a stamp that is not finite or a cloud whose fields differ in length.
  ScanPose track(const Cloud& scan, std::optional<double> stamp = {});

  /// Predicts the next scan's pose, as from wheels, in place of constant velocity. `covariance` is of a step `T
  /// Exp(x)`; by default it is learnt from how well earlier predictions fitted. Throws std::invalid_argument for a pose
  /// that is not rigid or a covariance that is not positive definite.
  void predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance = {});

  /// Takes a sample, in any order. A scan uses those that have come by then, so pass it after those of its sweep.
  /// Throws std::invalid_argument for one that is not finite. imu.hpp has the type.
  void add_imu(const ImuSample& sample);
  /// `T_world_sensor` at an instant from a second before the last scan up to the newest sample. Empty at other times,
  /// and while the IMU is not in use.
  std::optional<Pose> pose_at(double stamp) const;

  /// The surroundings of the sensor, in the world's frame. The next track() changes it.
  const VoxelMap& map() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// Matches each scan with a map that was made before, and never changes it. One thread at a time may use a Localizer.
class Localizer {
 public:
  /// Keeps its own copy of the map's points, at 12 bytes each. `initial` is a rough pose for the first scan. Throws
  /// std::invalid_argument for an option out of range, a pose that is not rigid, or a map with no usable point.
  Localizer(const Cloud& map, const Pose& initial, const LocalizerOptions& options = {});
  Localizer(Localizer&&) noexcept;
  Localizer& operator=(Localizer&&) noexcept;
  ~Localizer();

  /// As Odometry's. The world is the map's frame, and map() is the part of it that is in reach.
  ScanPose track(const Cloud& scan, std::optional<double> stamp = {});
  void predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance = {});
  void add_imu(const ImuSample& sample);
  std::optional<Pose> pose_at(double stamp) const;
  const VoxelMap& map() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace scanfactor
