// A short run of a recording's scans. Those are often sparse, and two of them alone show little of each other, so the
// pairs only bring the run near. Each scan is then matched with the map that its neighbours make.
#pragma once

#include "scanfactor/graph/refine.hpp"

namespace scanfactor {

inline bool is_bad(const Verdict& verdict) {
  return verdict.status == Status::poor_fit || verdict.status == Status::no_overlap;
}

/// The first scan stays. Where a scan's pair with the one before is not trusted, it gets the verdict on the map.
/// `pieces` is not set. `options.scan.voxel_size` must be.
Refinement refine_run(const std::vector<Cloud>& scans, const std::vector<Pose>& initial, const RefineOptions& options);

}  // namespace scanfactor
