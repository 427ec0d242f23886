#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>

#include <cstdio>
#include <scanfactor/graph/matching_factor.hpp>
#include <scanfactor/methods.hpp>
#include <scanfactor/simulation.hpp>

int main() {
  const scanfactor::Simulator street;
  const auto cost = scanfactor::make_cost(scanfactor::Scan(street.scan(0)), scanfactor::Scan(street.scan(1)));
  gtsam::NonlinearFactorGraph graph;
  graph.emplace_shared<scanfactor::MatchingFactor>(gtsam::Pose3(street.pose(0).matrix()), 1, cost);

  const gtsam::Pose3 truth(street.pose(1).matrix());
  gtsam::Values initial;
  initial.insert(1, truth * gtsam::Pose3(gtsam::Rot3::Yaw(0.01), {0.2, -0.1, 0.1}));
  const gtsam::Values result = gtsam::LevenbergMarquardtOptimizer(graph, initial).optimize();
  std::printf("%f\n", (result.at<gtsam::Pose3>(1).translation() - truth.translation()).norm());
  return 0;
}
