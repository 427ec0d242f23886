#include "scanfactor/simulation.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "scanfactor/simulation.hpp"
#include "simulation/solid.hpp"

namespace scanfactor {
namespace {

SimulationOptions sparse_sweeps(Scene scene, int scans) {
  SimulationOptions options;
  options.scene = scene;
  options.scans = scans;
  options.rings = 16;
  options.columns = 120;
  options.range_noise = 0;
  return options;
}

double distance_to_corridor(const Eigen::Vector3d& point) {
  return std::min({std::abs(std::abs(point.y()) - 1.5), std::abs(point.z()), std::abs(point.z() - 2.6)});
}

TEST(Simulation, DefaultIsSevenFullScansTwoMetresApart) {
  const Simulator simulator;
  ASSERT_EQ(simulator.size(), 7U);
  for (std::size_t i = 0; i < simulator.size(); ++i) {
    const Cloud scan = simulator.scan(i);
    EXPECT_NEAR(scan.size(), 50000, 6000);
    EXPECT_EQ(scan.rings.size(), scan.size());
    EXPECT_THAT(scan.times, testing::AllOf(testing::SizeIs(scan.size()), testing::Each(0.0)));
    const auto [darkest, brightest] = std::minmax_element(scan.intensities.begin(), scan.intensities.end());
    EXPECT_NEAR(*darkest, 0.05, 0.05);
    EXPECT_NEAR(*brightest, 0.95, 0.05);
    EXPECT_NEAR(gap_between(simulator.pose(i), simulator.pose(i + 1)).translation, 2, 0.1);
  }
}

TEST(Simulation, RaysMeetEachShapeAtItsSurface) {
  using namespace simulation;
  const Ray ray{{0, 0.6, 0}, {1, 0, 0}};
  EXPECT_NEAR(Solid(Shape::box, {5, 0, 0}, {2, 2, 2}, pi / 4).distance_along(ray), 5.6 - std::sqrt(2), 1e-12);
  EXPECT_NEAR(Solid(Shape::cylinder, {5, 0, 0.9}, {2, 2, 2}).distance_along(ray), 4.2, 1e-12);
  EXPECT_NEAR(Solid(Shape::ellipsoid, {5, 0, 0}, {4, 2, 2}).distance_along(ray), 3.4, 1e-12);
  EXPECT_TRUE(std::isinf(Solid(Shape::cylinder, {5, 0, 1.1}, {2, 2, 2}).distance_along(ray)));
  EXPECT_TRUE(std::isinf(Solid(Shape::box, {-5, 0, 0}, {2, 2, 2}).distance_along(ray)));
}

TEST(Simulation, EachPointLiesOnASurfaceFromThePoseAtItsOwnTime) {
  SimulationOptions options = sparse_sweeps(Scene::corridor, 50);
  options.motion_distortion = options.handheld = true;
  const Simulator simulator(options);
  const Cloud scan = simulator.scan(45);
  double worst = 0;
  double worst_if_rigid = 0;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    worst = std::max(worst, distance_to_corridor(simulator.pose_at(4.5 + scan.times[i]) * scan.points[i]));
    worst_if_rigid = std::max(worst_if_rigid, distance_to_corridor(simulator.pose(45) * scan.points[i]));
  }
  EXPECT_LT(worst, 1e-9);
  EXPECT_GT(worst_if_rigid, 0.05);
  EXPECT_NEAR(scan.times.back(), 0.1, 0.001);
}

TEST(Simulation, DistortedMotionStartsFromRestAndAStepOfZeroStandsStill) {
  SimulationOptions options;
  options.motion_distortion = true;
  const Simulator drive(options);
  EXPECT_LT(gap_between(drive.pose(0), drive.pose(1)).translation, 0.005);
  EXPECT_NEAR(gap_between(drive.pose(100), drive.pose(101)).translation, 2, 0.2);
  options.step = 0;
  EXPECT_EQ(Simulator(options).pose(0).matrix(), Simulator(options).pose(6).matrix());
}

TEST(Simulation, NoiseHasTheGivenSpreadAndFollowsTheSeedAlone) {
  SimulationOptions options = sparse_sweeps(Scene::street, 1);
  const Cloud exact = Simulator(options).scan(0);
  options.range_noise = 0.03;
  const Cloud noisy = Simulator(options).scan(0);
  ASSERT_EQ(noisy.size(), exact.size());
  double sum = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) sum += (noisy.points[i] - exact.points[i]).squaredNorm();
  EXPECT_NEAR(std::sqrt(sum / static_cast<double>(exact.size())), 0.03, 0.002);

  with_threads(1, [&] { EXPECT_TRUE(Simulator(options).scan(0).points == noisy.points); });
  options.seed = 1;
  EXPECT_FALSE(Simulator(options).scan(0).points == noisy.points);
  EXPECT_EQ(Simulator(options).scan(0).intensities, noisy.intensities);
}

TEST(Simulation, LongPathsStayClearOfTheSceneAndKeepItInView) {
  for (const Scene scene : {Scene::street, Scene::room}) {
    const Simulator simulator(sparse_sweeps(scene, 1000));
    for (std::size_t i = 0; i < simulator.size(); i += 13) {
      const Cloud scan = simulator.scan(i);
      int above_the_sensor = 0;
      for (const auto& point : scan.points) {
        ASSERT_GT(point.norm(), 0.5) << "scan " << i;
        above_the_sensor += point.z() > 0;
      }
      EXPECT_GT(above_the_sensor, 300) << "scan " << i;
      EXPECT_TRUE(scene != Scene::room || scan.size() == 16 * 120) << "a ray left the room in scan " << i;
    }
  }
}

TEST(Simulation, RefusesBadOptionsByName) {
  SimulationOptions options;
  options.rings = 0;
  EXPECT_THAT([&] { Simulator{options}; }, testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("rings")));
  EXPECT_THROW(Simulator().scan(7), std::out_of_range);
}

TEST(Simulation, DisturbsEveryPoseButTheFirstWithinTheNoise) {
  const std::vector<Pose> poses(50, Simulator().pose(3));
  const std::vector<Pose> moved = disturbed(poses, 0.1, 4);
  EXPECT_EQ(moved[0].matrix(), poses[0].matrix());
  Vector6 largest = Vector6::Zero();
  for (const Pose& pose : moved) largest = largest.cwiseMax(se3_log(poses[0].inverse() * pose).cwiseAbs());
  EXPECT_LE(largest.maxCoeff(), 0.1);
  EXPECT_GT(largest.minCoeff(), 0.08);
  EXPECT_EQ(disturbed(poses, 0.1, 4)[1].matrix(), moved[1].matrix());
  EXPECT_NE(disturbed(poses, 0.1, 5)[1].matrix(), moved[1].matrix());
}

}  // namespace
}  // namespace scanfactor
