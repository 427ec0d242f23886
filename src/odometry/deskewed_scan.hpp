// One scan, from its raw points to what is matched.
#pragma once

#include <memory>
#include <optional>

#include "imu/sweep_path.hpp"
#include "odometry/sweep_times.hpp"
#include "odometry/tuning.hpp"
#include "scan/scan_data.hpp"

namespace scanfactor {

/// A scan with fewer is not matched.
inline constexpr std::size_t fewest_points = 25;

/// A scan thinned and deskewed, in the sensor's frame at the middle of its sweep.
class DeskewedScan {
 public:
  DeskewedScan(Cloud thinned, const SweepTimes& times, double voxel_size, SweepPath path, const Tuning& tuning);

  /// Deskews again if that would move the points enough to matter, and says whether it did.
  bool follow(SweepPath path);
  /// How far deskewing moves the points at the ends of the sweep, in voxels.
  double skew() const;
  /// The same scan, not deskewed.
  DeskewedScan as_given() const;
  /// The points from before the middle of the sweep, or the others. Their frame stays that of the whole.
  /// Empty if they are too few.
  std::optional<DeskewedScan> half(bool early) const;

  /// The same scan, of which only the far points are matched. Empty if they are too few, as in a small room.
  std::optional<DeskewedScan> far_field() const;

  /// Every thinned point, for the map.
  const ScanData& surface() const { return *surface_; }
  Scan scan() const { return ScanData::as_scan(surface_); }
  /// The points that are matched at a level of the map. More would cost time and hardly change the pose.
  const ScanData& sample(int level) const { return level == 0 ? *fine_sample_ : *coarse_sample_; }
  /// Fewer still, to tell good guesses from bad.
  const ScanData& screening_sample() const { return *screening_sample_; }
  /// The median distance of the points from the sensor.
  double radius() const { return radius_; }
  /// The distance within which all but a few strays lie.
  double reach() const { return reach_; }
  /// The normal of a planar scanner's plane, and zero for any other sensor.
  const Eigen::Vector3d& upright() const { return upright_; }
  const SweepTimes& times() const { return times_; }

 private:
  double skew_between(const SweepPath& a, const SweepPath& b) const;
  Cloud deskewed() const;
  void build();
  void draw_samples();

  Cloud thinned_;
  SweepTimes times_;
  double voxel_size_;
  double radius_, reach_;
  Eigen::Vector3d upright_;
  double nearest_sampled_ = 0;
  SweepPath path_, fitted_path_;
  const Tuning* tuning_;
  std::shared_ptr<const ScanData> fitted_, surface_, fine_sample_, coarse_sample_, screening_sample_;
};

}  // namespace scanfactor
