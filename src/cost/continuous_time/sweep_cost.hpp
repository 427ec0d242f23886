// CT-ICP and CT-GICP (Dellenbach et al. 2022) between scans that are ready, in the frames that a solver prefers.
#pragma once

#include "cost/lidar/scan_cost.hpp"
#include "scanfactor/sweep.hpp"

namespace scanfactor {

std::shared_ptr<const SweepCost> make_sweep_cost(std::shared_ptr<const ScanData> target,
                                                 std::shared_ptr<const ScanData> source, const CostOptions& options,
                                                 Frames frames);

/// As for a Cost. Throws std::invalid_argument unless the public make_sweep_cost() made it.
std::vector<Correspondence> correspondences_at(const SweepCost& cost, const SweepEnds& ends,
                                               const SweepEnds& matched_at);

}  // namespace scanfactor
