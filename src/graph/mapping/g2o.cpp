// A pose graph as the text that g2o reads (Kuemmerle et al. 2011), and GTSAM and Ceres' examples too.
#include <fmt/core.h>

#include "common/linear_algebra.hpp"
#include "io/files.hpp"
#include "scanfactor/graph/slam.hpp"

namespace scanfactor {
namespace {

std::string text_of(const Pose& T) {
  const Eigen::Quaterniond q = Eigen::Quaterniond(T.linear()).normalized();
  const Eigen::Vector3d t = T.translation();
  return fmt::format("{} {} {} {} {} {} {}", t.x(), t.y(), t.z(), q.x(), q.y(), q.z(), q.w());
}

/// g2o's error is the translation, and then the quaternion's vector, which is half the rotation.
std::string edge_of(std::size_t target, std::size_t source, const Pose& T_target_source, const Matrix6& covariance) {
  Matrix6 change = Matrix6::Zero();
  change.topRightCorner<3, 3>().setIdentity();
  change.bottomLeftCorner<3, 3>() = Eigen::Matrix3d::Identity() / 2;
  const Matrix6 information = inverse_of(change * covariance * change.transpose());
  std::string line = fmt::format("EDGE_SE3:QUAT {} {} {}", target, source, text_of(T_target_source));
  for (int row = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column) line += fmt::format(" {}", information(row, column));
  }
  return line + '\n';
}

}  // namespace

void write_graph(const std::filesystem::path& file, const SlamResult& result) {
  std::string text;
  for (std::size_t i = 0; i < result.poses.size(); ++i)
    text += fmt::format("VERTEX_SE3:QUAT {} {}\n", i, text_of(result.poses[i]));
  for (std::size_t i = 1; i < result.odometry.size(); ++i) {
    const ScanPose &before = result.odometry[i - 1], &after = result.odometry[i];
    text += edge_of(i - 1, i, before.T_world_sensor.inverse() * after.T_world_sensor, after.step_covariance);
  }
  for (const Loop& loop : result.loops)
    text += edge_of(loop.target, loop.source, loop.T_target_source, loop.covariance);
  io::run_naming(file, [&] { io::write_file(file, text); });
}

}  // namespace scanfactor
