// Pinhole projection and its derivative, which the tracking cost and the reprojection factors share.
#pragma once

#include "scanfactor/camera.hpp"

namespace scanfactor {

/// The camera with its mounting made exactly rigid. Throws std::invalid_argument, naming the member at fault.
Pinhole checked(Pinhole camera);
StereoPair checked(const StereoPair& cameras);

/// The residual that stands for a point out of sight.
inline Eigen::Vector2d ceiling_residual(const Pinhole& camera) { return {2 * camera.fx, 2 * camera.fy}; }

struct Projection {
  double depth;  ///< The rest means nothing unless this is positive.
  Eigen::Vector2d pixel;
  Eigen::Matrix<double, 2, 3> by_point;  ///< In the body's frame.
};

inline Projection project(const Pinhole& camera, const Eigen::Vector3d& in_body) {
  const Eigen::Matrix3d R = camera.T_body_camera.linear().transpose();
  const Eigen::Vector3d local = R * (in_body - camera.T_body_camera.translation());
  const double nearness = 1 / local.z();
  const Eigen::Vector2d slope = nearness * local.head<2>();
  const Eigen::Vector2d focal(camera.fx, camera.fy);
  return {local.z(), focal.cwiseProduct(slope) + Eigen::Vector2d(camera.cx, camera.cy),
          (nearness * focal).asDiagonal() * (R.topRows<2>() - slope * R.row(2))};
}

}  // namespace scanfactor
