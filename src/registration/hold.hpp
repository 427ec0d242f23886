#pragma once

#include <memory>

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// `cost`, plus a stiff spring that keeps the pose at `initial` along the directions that `unseen` measures.
/// The spring's stiffness is taken from the cost's own at `present`.
std::shared_ptr<const Cost> held_along(std::shared_ptr<const Cost> cost, const Matrix6& unseen, const Pose& initial,
                                       const Pose& present);

}  // namespace scanfactor
