// A short run of a recording's scans. Those are often sparse, and two of them alone show little of each other, so the
// pairs only bring the run near. Each scan is then matched with the map that its neighbours make.
#pragma once

#include "registration/quality/verdict.hpp"
#include "scanfactor/graph/refine.hpp"

namespace scanfactor {

/// The first scan stays. One that only the map of those before it ties gets that verdict, as a pair with the last of
/// them. `options.scan.voxel_size` must be set, and the result's `pieces` are not.
Refinement refine_run(const std::vector<Cloud>& scans, const std::vector<Pose>& initial, const RefineOptions& options);

}  // namespace scanfactor
