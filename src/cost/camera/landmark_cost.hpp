// Triangulation by Levenberg-Marquardt: the inner problem of bundle adjustment, solved for each landmark alone.
#pragma once

#include <vector>

#include "cost/camera/bundle_model.hpp"

namespace scanfactor {

/// One landmark's observations, as a cost of its position while the cameras stand still.
class LandmarkCost {
 public:
  LandmarkCost(const BundleObservation* begin, const BundleObservation* end, const std::vector<CameraState>& cameras);

  bool empty() const { return begin_ == end_; }

  /// Moves the landmark downhill to its best place, and returns its cost there.
  double settle(Eigen::Vector3d& position) const;

  /// Coordinates in which the landmark's Hessian is the identity, along the directions in which it is free to move.
  struct Whitened {
    Eigen::Matrix3d whitening;  ///< Takes a gradient by the position into them.
    Eigen::Vector3d best_step;
  };
  Whitened whitened_at(const Eigen::Vector3d& position) const;

 private:
  struct Model;
  Model model_at(const Eigen::Vector3d& position) const;

  const BundleObservation* begin_;
  const BundleObservation* end_;
  const std::vector<CameraState>& cameras_;
  Eigen::Vector3d viewpoint_ = Eigen::Vector3d::Zero();
  double baseline_ = 0;
};

}  // namespace scanfactor
