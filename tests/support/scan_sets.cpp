#include "support/scan_sets.hpp"

#include "common/se3.hpp"
#include "scanfactor/io.hpp"
#include "support/files.hpp"

namespace scanfactor::fixtures {

ScanSet real_set(const std::string& folder) {
  const std::filesystem::path path = real_data() / folder;
  ScanSet set = {path.filename(), {}, read_trajectory(path / "reference.tum").poses};
  const ScanSequence scans(path / "scans");
  for (std::size_t i = 0; i < scans.size(); ++i) set.clouds.push_back(scans.read(i));
  return set;
}

ScanSet real_pair() {
  const std::filesystem::path path = real_data() / "pairs/velodyne";
  return {"velodyne",
          {read_cloud(path / "target.ply"), read_cloud(path / "source.ply")},
          {Pose::Identity(), read_pose(path / "T_target_source.txt")}};
}

ScanSet simulated_set(const SimulationOptions& options) {
  const Simulator simulator(options);
  ScanSet set;
  set.name = options.scene == Scene::street ? "street" : options.scene == Scene::room ? "room" : "corridor";
  for (std::size_t i = 0; i < simulator.size(); ++i) {
    set.clouds.push_back(simulator.scan(i));
    set.poses.push_back(simulator.pose(i));
  }
  return set;
}

ScanSet small_set(Scene scene, int scans) {
  SimulationOptions options;
  options.scene = scene;
  options.scans = scans;
  options.rings = 32;
  options.columns = 360;
  return simulated_set(options);
}

Pose nudge(double roll, double pitch, double yaw, double x, double y, double z) {
  return se3_exp((Vector6() << roll * degree, pitch * degree, yaw * degree, x, y, z).finished());
}

}  // namespace scanfactor::fixtures
