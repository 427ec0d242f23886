// Where a cloud is and how large, from a sample that stray points do not sway.
#pragma once

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// The median of each coordinate; zero for a cloud with no usable point.
Eigen::Vector3d center_of(const Cloud& cloud);

/// The median distance from `center` of the points that are not on it; 0 if there are none.
double radius_of(const Cloud& cloud, const Eigen::Vector3d& center);

struct NaturalScale {
  /// Thins the cloud to several thousand points, but is not far below their spacing. It has two significant digits.
  double voxel_size = 1;
  /// Leaves a few hundred points.
  double coarsest_voxel_size = 1;
};

/// It scales with the cloud, and is 1 for a cloud that has no extent.
NaturalScale natural_scale(const Cloud& cloud);

/// The same, if cells of six voxels are to hold at least this many points. Fewer give a sparse cloud smaller voxels.
NaturalScale natural_scale_for(const Cloud& cloud, double points_per_cell);

/// About `count` of the returns, spread over the cloud.
std::vector<Eigen::Vector3d> sample_of_returns(const Cloud& cloud, std::size_t count);

}  // namespace scanfactor
