// Pinhole cameras on a moving body, for the tracking cost and the reprojection factors. Images must be undistorted.
#pragma once

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// A place in an undistorted image: column, then row.
using Pixel = Eigen::Matrix<double, 2, 1, Eigen::DontAlign>;

/// A camera that looks along its z axis, with x to the right and y down.
struct Pinhole {
  double fx = 0;  ///< Focal length across, in pixels. It must be set.
  double fy = 0;  ///< Focal length down, in pixels. It must be set.
  double cx = 0;  ///< The column of the principal point. Default: 0.
  double cy = 0;  ///< The row of the principal point. Default: 0.
  /// Where the camera sits on the body whose pose is sought. Default: it is the body.
  Pose T_body_camera = Pose::Identity();
};

/// Two cameras on one body. They need not be rectified.
struct StereoPair {
  Pinhole left;
  Pinhole right;
};

/// The pair whose right camera is a copy of `left`, moved along its x axis by `baseline`.
StereoPair rectified_pair(const Pinhole& left, double baseline);

}  // namespace scanfactor
