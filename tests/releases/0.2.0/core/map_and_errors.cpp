// Odometry, its scans merged into one thinned cloud, and its errors against the truth.
#include <cstdio>
#include <scanfactor/evaluation.hpp>
#include <scanfactor/map_builder.hpp>
#include <scanfactor/simulation.hpp>

int main() try {
  using namespace scanfactor;
  const Simulator street({Scene::street, 30, 32});
  Odometry odometry;
  MapBuilder map(0.2);
  std::vector<Pose> poses, truth;
  for (std::size_t i = 0; i < street.size(); ++i) {
    const Cloud scan = street.scan(i);
    const ScanPose pose = odometry.track(scan);
    map.add(scan, pose);
    poses.push_back(pose.T_world_sensor);
    truth.push_back(street.pose(i));
  }

  const double ate = absolute_error(aligned_with(truth, poses), truth).translation;
  std::printf("%zu points; ATE %.4f m, RPE %.4f m, drift %.3f%%\n", map.cloud().size(), ate,
              relative_error(poses, truth).translation, 100 * kitti_drift(poses, truth, {20, 40}).value().translation);
  return ate < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
