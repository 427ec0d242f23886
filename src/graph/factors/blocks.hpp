// From a cost of one relative pose to a factor on two poses, by the adjoint.
#pragma once

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// What a linearization in `T_target_source` says about a step of the target's pose. The source's blocks are its own.
struct TargetBlocks {
  Matrix6 H_target_target;
  Matrix6 H_target_source;
  Vector6 g_target;
};

TargetBlocks target_blocks(const Linearization& linearization, const Pose& T_target_source);

}  // namespace scanfactor
