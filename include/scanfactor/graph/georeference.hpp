// Anchoring a map to GNSS or survey positions: a robust rigid fit, and then a pose graph that bends the drift out.
#pragma once

#include <vector>

#include "scanfactor/graph/refine.hpp"
#include "scanfactor/positions.hpp"

namespace scanfactor {

struct GeoreferenceOptions {
  /// The antenna's place in the sensor's frame. Default: at the sensor.
  Eigen::Vector3d lever_arm = Eigen::Vector3d::Zero();
  /// How far from vertical the refined poses' z axis may be, in radians. It settles what the positions leave open,
  /// such as the roll about a straight drive. Default: 0.05.
  double tilt_sigma = 0.05;
};

struct Georeference {
  std::vector<Pose> poses;     ///< In the positions' frame.
  std::vector<double> misses;  ///< For each position, the antenna's distance from it, in its sigmas.
  bool consistent = false;     ///< At least half of the misses are within 3.
  /// The positions lie far enough apart to fix the map's heading within 10 degrees.
  bool fixes_heading = false;
  double median_miss = 0;

  bool trusted() const { return consistent && fixes_heading; }
};

/// Anchors a refined map to measured positions, which may be in another frame and may include outliers. The poses are
/// optimized in one graph of position factors and of the pairs, each as firm as its covariance says.
Georeference georeference(const Refinement& refinement, const std::vector<MeasuredPosition>& positions,
                          const GeoreferenceOptions& options = {});

}  // namespace scanfactor
