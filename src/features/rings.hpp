// Which laser measured each point, for files that do not say. LOAM takes its curvature along each laser's line.
#pragma once

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// The rings of a spinning sensor's returns, from their elevations or else from their order. Empty if they show none.
std::vector<std::uint16_t> infer_rings(const std::vector<Eigen::Vector3d>& points);

}  // namespace scanfactor
