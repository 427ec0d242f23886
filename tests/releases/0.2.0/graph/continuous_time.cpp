// A sweep taken at 20 m/s is bent. A SweepFactor finds the sensor's pose at both its ends.
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>

#include <cstdio>
#include <scanfactor/graph/sweep_factor.hpp>
#include <scanfactor/simulation.hpp>

int main() try {
  scanfactor::SimulationOptions sensor;
  sensor.scans = 42;
  sensor.motion_distortion = true;
  const scanfactor::Simulator drive(sensor);
  const scanfactor::Scan map(scanfactor::deskewed(drive.scan(40), drive.pose(40), drive.pose(41)));
  const scanfactor::Scan sweep(drive.scan(41));

  scanfactor::CostOptions options;
  options.method = scanfactor::Method::ct_gicp;
  const gtsam::Key begin = 0, end = 1;
  gtsam::NonlinearFactorGraph graph;
  graph.emplace_shared<scanfactor::SweepFactor>(gtsam::Pose3(), begin, end, make_sweep_cost(map, sweep, options));

  const gtsam::Pose3 true_end(gtsam::Matrix4(drive.pose_at(4.2).matrix())), off(gtsam::Rot3::Yaw(0.01), {-0.3, 0.1, 0});
  gtsam::Values values;
  values.insert(begin, gtsam::Pose3(gtsam::Matrix4(drive.pose(41).matrix())));
  values.insert(end, true_end * off);
  values = gtsam::LevenbergMarquardtOptimizer(graph, values).optimize();

  const double error = values.at<gtsam::Pose3>(end).range(true_end);
  std::printf("the end of the sweep is %.4f m off\n", error);
  return error < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
