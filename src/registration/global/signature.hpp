// One vector for a whole scan, by which those of the same place can be found without registering them: the second
// moments of its descriptors, with their roots taken (Carreira et al. 2012).
#pragma once

#include <vector>

#include "scanfactor/keypoints.hpp"

namespace scanfactor {

/// Those of the same place lie close together.
Eigen::VectorXf signature_of(const Keypoints& scan);

/// For each scan, the `count` others that look most like it, the likest first.
std::vector<std::vector<std::size_t>> likest_scans(const std::vector<const Keypoints*>& scans, std::size_t count);

}  // namespace scanfactor
