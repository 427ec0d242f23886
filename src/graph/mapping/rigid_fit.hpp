// A robust fit of one set of points to another (Kabsch 1976, reweighted). It gives georeference() its start.
#pragma once

#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

struct PointPair {
  Eigen::Vector3d from;
  Eigen::Vector3d to;
  double sigma;
};

/// The least turn that takes this direction to the z axis.
Eigen::Matrix3d turn_upright(const Eigen::Vector3d& up);

/// The motion that lays each `from` on its `to`, unmoved by a minority of outliers. Where the points leave the rotation
/// open, it keeps z upright, to within `tilt_sigma`, and then turns least. There must be at least one pair.
Pose fit_upright(const std::vector<PointPair>& pairs, double tilt_sigma);

}  // namespace scanfactor
