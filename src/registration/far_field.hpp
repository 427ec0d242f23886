// A standstill is the one pose that can be wrong however well it fits: whatever travels with the sensor agrees with it,
// and vehicles that keep pace can outnumber the scene. They are near, though, so the far points are asked on their own.
#pragma once

#include <optional>
#include <utility>

#include "scan/scan_data.hpp"

namespace scanfactor {

/// The far halves of two scans, if they are in their sensors' frames and the pose between those is a standstill.
std::optional<std::pair<Cloud, Cloud>> far_field_of_standstill(const ScanData& target, const ScanData& source,
                                                               const Pose& T_target_source);

}  // namespace scanfactor
