// The pose of a moving LiDAR, one scan at a time. docs/odometry.md is the manual.
#pragma once

#include <memory>
#include <optional>

#include "scanfactor/align.hpp"

namespace scanfactor {

/// Lengths are in the scans' unit.
struct OdometryOptions {
  /// Scans are thinned to one point in each cube of this side, above 0. Default: from the scans, following the scene.
  std::optional<double> voxel_size;
  /// Points nearer to the sensor than this, such as the vehicle's own, are left out. Default: 0.
  double min_range = 0;
  /// Points farther from the sensor than this are left out, and the local map ends there. Default: from the scans.
  std::optional<double> max_range;
  /// Undoes the motion during a sweep whose points have times. Default: on.
  bool deskew = true;
  /// The most threads to use; the result is the same, bit for bit, at any count. Default: 0, for every core.
  int threads = 0;

  /// Throws std::invalid_argument, with the option's name, for one that is out of range.
  void validate() const;
};

struct LocalizerOptions : OdometryOptions {
  /// How far the initial position may be off, as a length. Default: 2.
  double search_radius = 2;
  /// How far the initial heading may be off, in radians from 0 to pi. Default: 0.35, which is 20 degrees.
  double search_angle = 0.35;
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
  /// The size to which the scan was thinned.
  double voxel_size = 0;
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

  /// As Odometry::track(). The world is the map's frame.
  ScanPose track(const Cloud& scan, std::optional<double> stamp = {});

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace scanfactor
