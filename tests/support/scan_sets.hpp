#pragma once

#include <string>
#include <vector>

#include "scanfactor/cloud.hpp"
#include "scanfactor/simulation.hpp"

namespace scanfactor::fixtures {

/// Scans with their true poses.
struct ScanSet {
  std::string name;
  std::vector<Cloud> clouds;
  std::vector<Pose> poses;

  Pose T_target_source(std::size_t target, std::size_t source) const { return poses[target].inverse() * poses[source]; }
};

/// A folder of the real data that has `scans` and `reference.tum`, such as "multi/kitti07".
ScanSet real_set(const std::string& folder);
/// The two raw Velodyne scans.
ScanSet real_pair();

ScanSet simulated_set(const SimulationOptions& options = {});
/// A few scans of about 10,000 points.
ScanSet small_set(Scene scene = Scene::street, int scans = 2);

/// Exp of a step with these degrees and lengths.
Pose nudge(double roll, double pitch, double yaw, double x, double y, double z);

}  // namespace scanfactor::fixtures
