// The projection of a bundle's camera, and its derivatives. The inner loops inline it, and it takes seconds to compile,
// so only they include it.
#pragma once

#include "cost/camera/bundle_model.hpp"

namespace scanfactor {

inline Eigen::Vector2d CameraState::project(const Eigen::Vector3d& landmark, LandmarkGradients* by_landmark,
                                            CameraGradients* by_camera) const {
  const Eigen::Vector3d turned = rotation_.matrix() * landmark;
  const Eigen::Vector3d local = turned + translation_;
  const double nearness = -1 / local.z();
  const Eigen::Vector2d p = nearness * local.head<2>();
  const double squared = p.squaredNorm();
  const double distortion = 1 + squared * (k1_ + squared * k2_);

  const Eigen::Matrix2d by_p =
      focal_length_ * (distortion * Eigen::Matrix2d::Identity() + (2 * k1_ + 4 * k2_ * squared) * p * p.transpose());
  LandmarkGradients by_local;
  by_local.topRows<2>() = nearness * by_p;
  by_local.row(2) = nearness * p.transpose() * by_p;
  if (by_landmark != nullptr) *by_landmark = rotation_.matrix().transpose() * by_local;
  if (by_camera != nullptr) {
    const Eigen::Vector3d by_lens(distortion, focal_length_ * squared, focal_length_ * squared * squared);
    by_camera->topRows<3>() = by_lens * p.transpose();
    by_camera->middleRows<3>(3) = by_local;
    by_camera->bottomRows<3>() = -rotation_.jacobian().transpose() * by_local.colwise().cross(turned);
  }
  return focal_length_ * distortion * p;
}

}  // namespace scanfactor
