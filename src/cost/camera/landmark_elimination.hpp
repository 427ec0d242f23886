// The reduced camera system of bundle adjustment (Triggs et al. 2000), which is far smaller than the whole problem.
#pragma once

#include <cstddef>
#include <vector>

#include "cost/camera/bundle_model.hpp"
#include "cost/camera/landmark_cost.hpp"

namespace scanfactor {

using CameraBlock = Eigen::Matrix<double, 9, 9>;

/// One camera's part of the Schur complement: the gradient, and the Hessian from the diagonal rightwards.
struct ReducedRow {
  CameraStep gradient;
  std::vector<CameraBlock> blocks;  ///< One for each of `partners`.
};

/// Turns a bundle's cost into a function of the cameras alone. Given the cameras, each landmark is a problem of three
/// unknowns by itself, so it can be moved to its optimum and eliminated with blocks of fixed size.
/// The results do not depend on the number of threads.
class LandmarkElimination {
 public:
  explicit LandmarkElimination(const BundleProblem& problem);

  /// This camera, then the later ones that share a landmark with it.
  const std::vector<std::size_t>& partners(std::size_t camera) const { return partners_[camera]; }

  /// Moves each landmark downhill to its best place for these cameras, and returns the bundle's cost.
  double settle(const std::vector<CameraState>& cameras, std::vector<Eigen::Vector3d>& landmarks) const;

  std::vector<ReducedRow> reduce(const std::vector<CameraState>& cameras,
                                 const std::vector<Eigen::Vector3d>& landmarks);

 private:
  /// A linearized observation, in landmark coordinates that make the landmark's Hessian the identity.
  struct Term {
    CameraGradients by_camera;
    LandmarkGradients by_landmark;
    Eigen::Vector2d residual;  ///< What is left after the landmark's own best step.
  };

  LandmarkCost cost_of_landmark(std::size_t landmark, const std::vector<CameraState>& cameras) const;
  void linearize_landmark(std::size_t landmark, const Eigen::Vector3d& position,
                          const std::vector<CameraState>& cameras);
  ReducedRow row_of(std::size_t camera) const;

  std::vector<BundleObservation> observations_;    ///< By landmark, then by camera.
  std::vector<std::size_t> landmark_starts_;       ///< Where each landmark's begin, and the last one's end.
  std::vector<std::vector<std::size_t>> seen_by_;  ///< Each camera's observations.
  std::vector<std::vector<std::size_t>> partners_;
  std::vector<Term> terms_;  ///< One for each observation, kept only to reuse the memory.
};

}  // namespace scanfactor
