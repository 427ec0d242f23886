// What is believed of a scan's pose before it is matched. Motion is mostly smooth and now and then abrupt, so the
// rotation and the translation each follow Student's t distribution (Lange, Little and Taylor 1989), not a Gaussian: it
// holds a pose that the scan leaves free, and gives way to a scan that clearly disagrees.
#pragma once

#include <memory>

#include "odometry/estimator.hpp"
#include "scanfactor/cost.hpp"

namespace scanfactor {

class PosePrior {
 public:
  /// The covariance is of a step `mean Exp(x)`, and positive definite.
  PosePrior(const Pose& mean, const Matrix6& covariance, double degrees_of_freedom);

  const Pose& mean() const { return mean_; }
  const Matrix6& covariance() const { return covariance_; }

  /// Its `cost` is the negative log-likelihood, which is 0 at the mean.
  Linearization linearize(const Pose& T) const;
  /// The same cost, of a step from the mean.
  double surprise(const Vector6& step) const;
  /// The same, for as much of the way to the scan's pose as its information asks for.
  double surprise(const PoseMeasurement& scan) const;

 private:
  Pose mean_;
  Matrix6 covariance_;
  Matrix6 whitening_;
  double degrees_of_freedom_;
};

/// `cost` plus `weight` times the prior's.
std::shared_ptr<const Cost> with_prior(std::shared_ptr<const Cost> cost, const PosePrior& prior, double weight);

}  // namespace scanfactor
