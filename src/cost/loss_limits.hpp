// A robust kernel as plain numbers, which a device can be sent.
#pragma once

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// A robust kernel with its scale and its cut-off, both as squared residuals.
struct LossLimits {
  RobustKernel kernel = RobustKernel::none;
  float scale = 0;
  float bound = 0;
};

}  // namespace scanfactor
