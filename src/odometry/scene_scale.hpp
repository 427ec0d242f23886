// The lengths that odometry takes from its scans, so that the same defaults serve a room and a motorway.
#pragma once

#include <vector>

#include "odometry/tuning.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor {

/// The voxel size that one scan calls for, if it is to be matched with a map of many.
double spacing_for_maps(const Cloud& scan, const Tuning& tuning = {});

/// The voxel size and the range that suit the recent scans, unless the options fix them.
class SceneScale {
 public:
  SceneScale(const OdometryOptions& options, const Tuning& tuning) : options_(options), tuning_(&tuning) {}

  /// The map's voxel size holds until the recent scans call for a very different one, as on leaving a building.
  void follow(const Cloud& scan);
  /// Lets the next scan set it anew.
  void forget_voxel_size() { wanted_.clear(); }
  /// Lengthens the range at once if the scan reaches farther, and shortens it slowly.
  void follow_reach(double reach);

  /// Of the map. It is 0 until a scan has shown it.
  double voxel_size() const { return options_.voxel_size.value_or(voxel_size_); }
  /// What the latest scan is thinned to. In a narrow place the map's size would leave too few points for normals.
  double scan_voxel_size(double map_voxel_size) const;
  /// Points beyond this are not used.
  double range_limit() const;
  /// The radius within which the map is needed.
  double reach() const { return reach_; }

 private:
  OdometryOptions options_;
  const Tuning* tuning_;
  double voxel_size_ = 0;
  double reach_ = 0;
  std::vector<double> wanted_;  ///< The sizes that the recent scans call for.
};

}  // namespace scanfactor
