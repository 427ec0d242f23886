// One scan, from its raw points to what is matched.
#pragma once

#include <memory>
#include <optional>

#include "odometry/sweep_times.hpp"
#include "scan/scan_data.hpp"

namespace scanfactor {

/// A scan with fewer is not matched.
inline constexpr std::size_t fewest_points = 50;

/// A scan thinned and deskewed, in the sensor's frame at the middle of its sweep.
class DeskewedScan {
 public:
  DeskewedScan(Cloud thinned, const SweepTimes& times, double spacing, const Vector6& velocity);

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
  void build(const Vector6& velocity);

  Cloud thinned_;
  SweepTimes times_;
  double spacing_;
  double radius_;
  Vector6 velocity_;
  std::shared_ptr<const ScanData> surface_, fine_sample_, coarse_sample_;
};

}  // namespace scanfactor
