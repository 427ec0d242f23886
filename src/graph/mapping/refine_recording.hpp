// refine() in time and memory that grow only as the recording does. Short runs of scans are refined one after another,
// which gives poses like an odometry's, and the graph of submaps then takes their drift out.
#pragma once

#include "scanfactor/graph/refine.hpp"

namespace scanfactor {

Refinement refine_recording(const ReadScan& read, const std::vector<Pose>& initial, const RefineOptions& options);

}  // namespace scanfactor
