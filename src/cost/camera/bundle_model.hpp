// The camera of "Bundle Adjustment in the Large" (Agarwal et al. 2010): its projection, and the derivatives of that.
#pragma once

#include "cost/camera/rotation.hpp"
#include "scanfactor/bundle_problem.hpp"

namespace scanfactor {

/// A step of a camera: focal length, k1 and k2, translation, rotation. GTSAM takes a system for singular if its last
/// two pivots differ much in size, as those of k1 and k2 do with a long lens, so the lens comes first.
using CameraStep = Eigen::Matrix<double, 9, 1>;
/// The derivatives of a pixel's two coordinates, as columns.
using CameraGradients = Eigen::Matrix<double, 9, 2>;
using LandmarkGradients = Eigen::Matrix<double, 3, 2>;

/// A BundleCamera as an optimizer holds it.
class CameraState {
 public:
  CameraState(const BundleCamera& camera, RotationForm form);

  BundleCamera camera() const;
  Eigen::Vector3d centre() const { return -rotation_.matrix().transpose() * translation_; }
  CameraState moved(const CameraStep& step) const;
  CameraStep step_to(const CameraState& other) const;

  Eigen::Vector2d project(const Eigen::Vector3d& landmark, LandmarkGradients* by_landmark = nullptr,
                          CameraGradients* by_camera = nullptr) const {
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

 private:
  ParameterizedRotation rotation_;
  Eigen::Vector3d translation_;
  double focal_length_;
  double k1_;
  double k2_;
};

std::vector<CameraState> camera_states(const BundleProblem& problem, RotationForm form);

/// Throws std::invalid_argument, naming the observation, if it refers to a camera or landmark that is not there.
void check_indices(const BundleProblem& problem);

}  // namespace scanfactor
