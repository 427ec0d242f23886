// What is believed of a scan's pose before it is matched. Motion is mostly smooth and now and then abrupt, so the
// rotation and the translation each follow Student's t distribution (Lange, Little and Taylor 1989), not a Gaussian: it
// holds a pose that the scan leaves free, and gives way to a scan that clearly disagrees.
#pragma once

#include <memory>

#include "scanfactor/cost.hpp"

namespace scanfactor {

class PosePrior {
 public:
  /// The covariance is of a step `mean Exp(x)`, and positive definite.
  PosePrior(const Pose& mean, const Matrix6& covariance);

  const Pose& mean() const { return mean_; }
  const Matrix6& covariance() const { return covariance_; }

  /// Its `cost` is the negative log-likelihood, which is 0 at the mean.
  Linearization linearize(const Pose& T) const;
  double surprise(const Pose& T) const { return linearize(T).cost; }

 private:
  Pose mean_;
  Matrix6 covariance_;
  Matrix6 whitening_;
};

/// `cost` plus `weight` times the prior's.
std::shared_ptr<const Cost> with_prior(std::shared_ptr<const Cost> cost, const PosePrior& prior, double weight);

}  // namespace scanfactor
