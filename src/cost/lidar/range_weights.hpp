// Weights by a point's range. A far point stands for more of the scene than a near one, since the scan is sparse there,
// and is less likely to be carried along with the sensor.
#pragma once

namespace scanfactor {

/// A point weighs the square of its range over `radius`, but no less and no more than these.
struct RangeWeights {
  double radius = 1;
  double least = 1, most = 1;

  /// By the area that each point covers, so that a few far houses outweigh a lorry alongside. Wider bounds would leave
  /// the pose to a handful of points.
  static RangeWeights by_area(double radius) { return {radius, 0.1, 20}; }
};

}  // namespace scanfactor
