// The robust kernels for one residual in doubles. cost/robust-inl.hpp has them for the vector lanes.
#pragma once

#include <cmath>

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// A kernel's value at a squared residual, and its slope there, which is the residual's weight.
struct ScalarLoss {
  double value;
  double weight;
};

inline ScalarLoss loss_of(RobustKernel kernel, double scale, double squared) {
  const double knee = scale * scale;
  switch (kernel) {
    case RobustKernel::none:
      break;
    case RobustKernel::truncated:
      if (squared > knee) return {knee, 0};
      break;
    case RobustKernel::huber:
      if (squared > knee) return {2 * scale * std::sqrt(squared) - knee, scale / std::sqrt(squared)};
      break;
    case RobustKernel::cauchy:
      return {knee * std::log1p(squared / knee), knee / (knee + squared)};
    case RobustKernel::geman_mcclure: {
      const double share = knee / (knee + squared);
      return {share * squared, share * share};
    }
    case RobustKernel::welsch: {
      const double fall = std::expm1(-squared / knee);
      return {-knee * fall, 1 + fall};
    }
  }
  return {squared, 1};
}

}  // namespace scanfactor
