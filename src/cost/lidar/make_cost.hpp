// From a method's options to its Cost, for the callers that hold levels of a pyramid and not Scans.
#pragma once

#include "cost/lidar/scan_cost.hpp"

namespace scanfactor {

/// make_cost() for any method of one pose. LOAM's run between the scans' features, and its whole is the sum of two.
std::shared_ptr<const Cost> make_scan_cost(const std::shared_ptr<const ScanData>& target,
                                           const std::shared_ptr<const ScanData>& source, const CostOptions& options,
                                           Frames frames);

/// correspondences_of(), with the matches that are found at another pose.
std::vector<Correspondence> correspondences_at(const Cost& cost, const Pose& T_target_source, const Pose& matched_at);

}  // namespace scanfactor
