// One name for a type that differs between GTSAM's versions, so that a factor compiles with both.
#pragma once

#include <gtsam/config.h>
#include <gtsam/nonlinear/NonlinearFactor.h>

#include <vector>

namespace scanfactor {

/// The second parameter of `NoiseModelFactor::unwhitenedError`, whose type changed in GTSAM 4.3.
/// Either way it is tested with `if (H)`, filled through `(*H)[i]`, and empty as `{}`.
#if GTSAM_VERSION_NUMERIC >= 40300
using OptionalJacobians = std::vector<gtsam::Matrix>*;
#else
using OptionalJacobians = boost::optional<std::vector<gtsam::Matrix>&>;
#endif

}  // namespace scanfactor
