// Continuous-time registration of many sweeps (Dellenbach et al. 2022), with the poses at both ends of each in one
// graph. A target must be rigid, so each round deskews the targets by the motions that the last one found.
#pragma once

#include "scanfactor/graph/refine.hpp"

namespace scanfactor {

/// Improves the poses and motions of `rough` over its trusted pairs, and adds to its counts. A scan that is not `swept`
/// is taken as it is. False if the last descent did not settle.
bool refine_both_ends(const std::vector<Cloud>& scans, const std::vector<bool>& swept, const RefineOptions& options,
                      Refinement& rough);

}  // namespace scanfactor
