// Along a degenerate direction (Zhang, Kaess and Singh 2016) a pose follows noise. A prior keeps it at its start there.
#pragma once

#include <memory>

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// `cost`, plus a strong prior that keeps the pose at `initial` along the directions that `degeneracy` measures.
/// The prior's weight is taken from the cost's own at `present`.
std::shared_ptr<const Cost> with_degeneracy_prior(std::shared_ptr<const Cost> cost, const Matrix6& degeneracy,
                                                  const Pose& initial, const Pose& present);

}  // namespace scanfactor
