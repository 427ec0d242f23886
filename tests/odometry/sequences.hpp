#pragma once

#include <gmock/gmock.h>

#include "common/se3.hpp"
#include "scanfactor/odometry.hpp"
#include "scanfactor/simulation.hpp"

namespace scanfactor::fixtures {

/// A light sensor, which keeps the tests short.
inline SimulationOptions sequence(Scene scene, int scans, bool motion_distortion = false) {
  SimulationOptions options;
  options.scene = scene;
  options.scans = scans;
  options.rings = 32;
  options.columns = 360;
  options.motion_distortion = motion_distortion;
  return options;
}

inline testing::AssertionResult is_trusted_near(const ScanPose& pose, const Pose& truth, double metres,
                                                double degrees) {
  const PoseGap gap = gap_between(pose.T_world_sensor, truth);
  if (pose.trusted() && pose.matched && gap.translation < metres && gap.rotation < degrees * degree) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << to_string(pose.status) << ", fit " << pose.fit << ", off by " << gap.translation
                                     << " m and " << gap.rotation / degree << " degrees";
}

inline auto refuses(const char* cause) {
  return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause));
}

}  // namespace scanfactor::fixtures
