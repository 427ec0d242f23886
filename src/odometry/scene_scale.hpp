// The lengths that odometry takes from its scans, so that the same defaults serve a room and a motorway.
#pragma once

#include <vector>

#include "scanfactor/odometry.hpp"

namespace scanfactor {

/// What one scan calls for, if it is to be matched with a map of many.
double spacing_for_maps(const Cloud& scan);

/// The spacing and the range that suit the scans of late, unless the options fix them.
class SceneScale {
 public:
  explicit SceneScale(const OdometryOptions& options) : options_(options) {}

  /// The spacing holds until the scans of late call for a different one, as on leaving a building.
  void follow(const Cloud& scan);
  /// Lets the next scan set it anew.
  void forget_spacing() { wanted_.clear(); }
  /// Lengthens the range at once if the scan reaches farther, and shortens it slowly.
  void follow_reach(const Cloud& thinned);

  /// 0 until a scan has shown it.
  double spacing() const { return options_.voxel_size.value_or(spacing_); }
  /// Points beyond this are not used.
  double range_limit() const;
  /// The radius within which the map is needed.
  double reach() const { return reach_; }

 private:
  OdometryOptions options_;
  double spacing_ = 0;
  double reach_ = 0;
  std::vector<double> wanted_;  ///< By the latest scans.
};

}  // namespace scanfactor
