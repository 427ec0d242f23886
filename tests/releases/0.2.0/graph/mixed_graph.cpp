// One graph with LiDAR scans, a stereo camera and GNSS, on a simulated drive.
// The scans tie the poses to each other, the camera adds landmarks, and the positions place the whole in the world.
#include <gtsam/inference/Symbol.h>
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>
#include <scanfactor/graph/camera_factors.hpp>
#include <scanfactor/graph/matching_factor.hpp>
#include <scanfactor/graph/position_factors.hpp>
#include <scanfactor/methods.hpp>
#include <scanfactor/simulation.hpp>

#include <algorithm>
#include <cstdio>
#include <random>
#include <vector>

namespace {

namespace noise = gtsam::noiseModel;
using gtsam::symbol_shorthand::L;
using gtsam::symbol_shorthand::X;

struct Drive {
  scanfactor::Simulator lidar;
  std::mt19937 random{1};
  gtsam::NonlinearFactorGraph graph;
  gtsam::Values guess;

  gtsam::Pose3 truth(std::size_t i) const { return gtsam::Pose3(lidar.pose(i).matrix()); }

  gtsam::Vector jitter(int size, double sigma) {
    gtsam::Vector values(size);
    for (double& value : values) value = std::normal_distribution<double>(0, sigma)(random);
    return values;
  }
};

void add_scans(Drive& drive) {
  std::vector<scanfactor::Scan> scans;
  for (std::size_t i = 0; i < drive.lidar.size(); ++i) {
    scans.emplace_back(drive.lidar.scan(i));
    const gtsam::Pose3 slip(gtsam::Rot3::Expmap(drive.jitter(3, 0.005)), drive.jitter(3, 0.1));
    drive.guess.insert(X(i), drive.truth(i) * slip);
    if (i == 0) continue;
    const auto cost = scanfactor::make_cost(scans[i - 1], scans[i]);
    const gtsam::Pose3 step = drive.guess.at<gtsam::Pose3>(X(i - 1)).between(drive.guess.at<gtsam::Pose3>(X(i)));
    // A sum over thousands of points has no natural weight beside other sensors, so say how good a match is: 5 mm.
    scanfactor::MatchingFactorOptions options;
    options.weight = scanfactor::weight_for_deviation(*cost, scanfactor::Pose(step.matrix()), 0.005);
    drive.graph.emplace_shared<scanfactor::MatchingFactor>(X(i - 1), X(i), cost, options);
  }
}

void add_stereo(Drive& drive) {
  scanfactor::Pinhole left{700, 700, 640, 360};
  left.T_body_camera.linear() << 0, 0, 1, -1, 0, 0, 0, -1, 0;  // It looks along the body's x axis.
  const scanfactor::StereoPair cameras = scanfactor::rectified_pair(left, 0.5);
  const auto pixel_noise = noise::Robust::Create(noise::mEstimator::Huber::Create(3), noise::Isotropic::Sigma(4, 0.5));

  for (std::size_t mark = 0; mark < 50; ++mark) {
    const gtsam::Point3 landmark = gtsam::Point3(28, 0, 4) + drive.jitter(3, 3);
    drive.guess.insert(L(mark), gtsam::Point3(landmark + drive.jitter(3, 0.3)));
    for (std::size_t i = 0; i < drive.lidar.size(); ++i) {
      const auto seen_by = [&](const scanfactor::Pinhole& camera) -> scanfactor::Pixel {
        const Eigen::Vector2d slope = ((drive.lidar.pose(i) * camera.T_body_camera).inverse() * landmark).hnormalized();
        return camera.fx * slope + Eigen::Vector2d(camera.cx, camera.cy) + drive.jitter(2, 0.5);
      };
      const scanfactor::Pixel in_left = seen_by(cameras.left);
      drive.graph.emplace_shared<scanfactor::StereoReprojectionFactor>(X(i), L(mark), in_left, seen_by(cameras.right),
                                                                       cameras, pixel_noise);
    }
  }
}

/// Positions along a nearly straight road say little about roll, so this car has an antenna on each side.
void add_positions(Drive& drive) {
  for (std::size_t i = 0; i < drive.lidar.size(); ++i) {
    for (const gtsam::Point3& antenna : {gtsam::Point3(-1, 0.8, 0.2), gtsam::Point3(-1, -0.8, 0.2)}) {
      const gtsam::Point3 fix = drive.truth(i) * antenna + drive.jitter(3, 0.02);
      drive.graph.emplace_shared<scanfactor::PositionFactor<gtsam::Pose3>>(X(i), fix, noise::Isotropic::Sigma(3, 0.02),
                                                                           antenna);
    }
  }
}

double worst_error(const Drive& drive, const gtsam::Values& values) {
  double worst = 0;
  for (std::size_t i = 0; i < drive.lidar.size(); ++i)
    worst = std::max(worst, drive.truth(i).range(values.at<gtsam::Pose3>(X(i))));
  return worst;
}

}  // namespace

int main() try {
  Drive drive;
  add_scans(drive);
  add_stereo(drive);
  add_positions(drive);
  const gtsam::Values result = gtsam::LevenbergMarquardtOptimizer(drive.graph, drive.guess).optimize();
  const double error = worst_error(drive, result);
  std::printf("%zu factors; worst position error %.3f m before, %.3f m after\n", drive.graph.size(),
              worst_error(drive, drive.guess), error);
  return error < 0.03 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
