// Made-up scenes for the camera tests and benchmarks.
#pragma once

#include <vector>

#include "scanfactor/bundle_problem.hpp"
#include "scanfactor/tracking.hpp"

namespace scanfactor::fixtures {

/// A camera with unequal focal lengths, mounted off the body's origin and askew.
Pinhole mounted_camera();

/// Poses whose rotations run from none to nearly half a turn.
std::vector<Pose> turned_poses();

/// Where a camera sees a point, straight from the formula.
Pixel pixel_of(const Pinhole& camera, const Pose& T_world_body, const Eigen::Vector3d& point);

/// Points 2 to 30 m before the left camera, seen by both cameras with Gaussian `noise` in pixels.
std::vector<PixelMatch> stereo_matches(const StereoPair& cameras, const Pose& T_world_body, int count, double noise);
std::vector<PixelMatch> mono_matches(const Pinhole& camera, const Pose& T_world_body, int count, double noise);

/// Twelve cameras all around 150 landmarks, each seen by five, with `noise` in pixels and every unknown disturbed.
BundleProblem ring_bundle(double noise);

}  // namespace scanfactor::fixtures
