// The camera of "Bundle Adjustment in the Large" (Agarwal et al. 2010), and its steps.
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

  /// bundle_projection.hpp defines it.
  inline Eigen::Vector2d project(const Eigen::Vector3d& landmark, LandmarkGradients* by_landmark = nullptr,
                                 CameraGradients* by_camera = nullptr) const;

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
