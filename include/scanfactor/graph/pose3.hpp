// Between our poses and GTSAM's. Steps and covariances need no conversion: both put rotation first, on the right.
//
//     values.insert(X(1), to_gtsam(result.T_target_source));
#pragma once

#include <gtsam/geometry/Pose3.h>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

inline Pose from_gtsam(const gtsam::Pose3& pose) { return Pose(pose.matrix()); }

inline gtsam::Pose3 to_gtsam(const Pose& pose) { return gtsam::Pose3(gtsam::Matrix4(pose.matrix())); }

}  // namespace scanfactor
