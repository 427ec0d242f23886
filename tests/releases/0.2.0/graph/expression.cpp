// A model of one's own: the body's pose is known, and where the sensor sits on it is not.
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>
#include <gtsam/nonlinear/expressions.h>

#include <cstdio>
#include <scanfactor/graph/expression_factors.hpp>
#include <scanfactor/simulation.hpp>

int main() try {
  using scanfactor::PoseExpression;
  const scanfactor::Simulator street;
  const scanfactor::Scan map(scanfactor::transformed(street.scan(0), street.pose(0)));
  const gtsam::Pose3 T_body_sensor(gtsam::Rot3::Yaw(0.02), {0.2, 0, 0.1});
  const gtsam::Pose3 T_world_body = gtsam::Pose3(gtsam::Matrix4(street.pose(1).matrix())) * T_body_sensor.inverse();

  const gtsam::Key mount = 0;
  const PoseExpression T_world_map(gtsam::Pose3{});
  const PoseExpression T_world_sensor = PoseExpression(T_world_body) * PoseExpression(mount);
  std::vector<scanfactor::PointExpression> points;
  for (const Eigen::Vector3d& point : scanfactor::voxel_filter(street.scan(1), 1).points) {
    points.push_back(scanfactor::landing(T_world_map, T_world_sensor, point));
  }

  scanfactor::CostOptions options;
  options.method = scanfactor::Method::plane;
  gtsam::NonlinearFactorGraph graph;
  graph.emplace_shared<scanfactor::ExpressionMatchingFactor>(map, points, options);
  gtsam::Values values;
  values.insert(mount, gtsam::Pose3());
  values = gtsam::LevenbergMarquardtOptimizer(graph, values).optimize();

  const double error = values.at<gtsam::Pose3>(mount).range(T_body_sensor);
  std::printf("the mount is %.4f m off\n", error);
  return error < 0.02 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
