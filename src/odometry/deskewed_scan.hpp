// One scan, from its raw points to what is matched.
#pragma once

#include <memory>
#include <optional>

#include "imu/sweep_path.hpp"
#include "odometry/sweep_times.hpp"
#include "scan/scan_data.hpp"

namespace scanfactor {

/// A scan with fewer is not matched.
inline constexpr std::size_t fewest_points = 50;

/// A scan thinned and deskewed, in the sensor's frame at the middle of its sweep.
class DeskewedScan {
 public:
  /// The sweep as an IMU measured it, and the velocity that the pose which it predicts would give. Only what another
  /// velocity has beyond that one is then taken as a constant twist.
  struct Guide {
    SweepPath path;
    Vector6 velocity;
  };

  DeskewedScan(Cloud thinned, const SweepTimes& times, double spacing, const Vector6& velocity,
               std::optional<Guide> guide = {});

  void follow(Guide guide);
  bool is_guided() const { return guide_.has_value(); }
  /// The guide's velocity, if it has one.
  Vector6 expected_velocity(const Vector6& otherwise) const { return guide_ ? guide_->velocity : otherwise; }

  /// Deskews again if that would move the points enough to matter, and says whether it did.
  bool adopt(const Vector6& velocity);
  /// The points from before the middle of the sweep, or the others. Their frame stays that of the whole.
  /// Empty if they are too few.
  std::optional<DeskewedScan> half(bool early) const;

  /// Every thinned point, for the map.
  const ScanData& surface() const { return *surface_; }
  Scan scan() const { return ScanData::as_scan(surface_); }
  /// The points that are matched at a level of the map. More would cost time and hardly change the pose.
  const ScanData& sample(int level) const { return level == 0 ? *fine_sample_ : *coarse_sample_; }
  /// The median distance of the points from the sensor.
  double radius() const { return radius_; }
  const SweepTimes& times() const { return times_; }

 private:
  /// How far the points at the ends of the sweep lie apart under two velocities, in spacings.
  double skew_between(const Vector6& a, const Vector6& b) const;
  void build(const Vector6& velocity);

  Cloud thinned_;
  SweepTimes times_;
  double spacing_;
  double radius_;
  Vector6 velocity_;
  std::optional<Guide> guide_;
  std::shared_ptr<const ScanData> surface_, fine_sample_, coarse_sample_;
};

}  // namespace scanfactor
