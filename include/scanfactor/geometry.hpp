// The types of poses and of their steps, which the whole interface shares. se3.hpp computes with them.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

namespace scanfactor {

// These types are unaligned so that their layout does not depend on a program's -march flags.
// They convert to and from Eigen's usual ones.

/// A rigid motion. `T_a_b` takes points from frame b to frame a.
using Pose = Eigen::Transform<double, 3, Eigen::Isometry, Eigen::DontAlign>;

/// A step of a pose, `T <- T Exp(step)`: rotation in radians, then translation, as in gtsam::Pose3.
using Vector6 = Eigen::Matrix<double, 6, 1, Eigen::DontAlign>;
using Matrix6 = Eigen::Matrix<double, 6, 6, Eigen::DontAlign>;

}  // namespace scanfactor
