// Beams that hit nothing, which some drivers and most simulators store as points at full range. They form a shell that
// travels with the sensor, and so fit best at a standstill.
#pragma once

#include <optional>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// If the cloud's farthest points crowd at one distance from its origin, a distance just short of that.
std::optional<double> range_of_misses(const Cloud& cloud);

/// The cloud without those points; empty if it has none.
std::optional<Cloud> without_misses(const Cloud& cloud);

}  // namespace scanfactor
