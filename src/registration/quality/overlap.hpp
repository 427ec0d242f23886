// How much of one scan lies near another. It says whether two scans are worth matching, before their pose is known
// well.
#pragma once

#include "scan/scan_data.hpp"

namespace scanfactor {

/// overlap() for a pose between the scans' origins.
double share_within(double max_distance, const ScanData& target, const ScanData& source, const Pose& T_target_source);

}  // namespace scanfactor
