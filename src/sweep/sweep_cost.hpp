#pragma once

#include "cost/scan_cost.hpp"
#include "scanfactor/sweep.hpp"

namespace scanfactor {

std::shared_ptr<const SweepCost> make_sweep_cost(std::shared_ptr<const ScanData> target,
                                                 std::shared_ptr<const ScanData> source, const CostOptions& options,
                                                 Frames frames);

/// Throws, with `name`, if the cloud has no times, or a few that would squeeze the rest into an instant.
void require_times(const Cloud& cloud, const std::string& name);

}  // namespace scanfactor
