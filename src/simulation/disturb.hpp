#pragma once

#include <cstdint>
#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// Each pose but the first times Exp of a step that is uniform within `noise` of 0 in all six coordinates.
std::vector<Pose> disturbed(std::vector<Pose> poses, double noise, std::uint64_t seed);

}  // namespace scanfactor
