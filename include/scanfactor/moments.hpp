// All that a plane or a line fit needs to know of a set of points, however many they are.
#pragma once

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// They are kept about their mean, so points far from the origin lose nothing.
struct PointMoments {
  double count = 0;
  Eigen::Vector3d mean = Eigen::Vector3d::Zero();
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();  ///< The sum of (p - mean)(p - mean)'.

  void add(const Eigen::Vector3d& point);
  /// With a `sign` of -1 it takes out points that were added before.
  void add(const PointMoments& other, double sign = 1);
  /// Those of the same points in another frame.
  PointMoments transformed(const Pose& T_new_old) const;
};

}  // namespace scanfactor
