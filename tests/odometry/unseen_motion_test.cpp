// Motion, and rest, that only an IMU can tell.
#include <functional>

#include "scanfactor/imu.hpp"
#include "sequences.hpp"
#include "simulation/random.hpp"
#include "support/box_scenes.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

using Path = std::function<Pose(double seconds)>;

/// From 0 before `begin` to 1 after `end`, with no jump in the acceleration.
double ramp(double t, double begin, double end) {
  const double x = std::clamp((t - begin) / (end - begin), 0.0, 1.0);
  return x - std::sin(2 * pi * x) / (2 * pi);
}

/// It has been given the samples of a cheap IMU along the path.
Odometry odometry_on(const Path& at, double seconds, std::uint64_t seed) {
  constexpr double h = 1e-3;
  simulation::Random random(seed);
  const auto noise = [&](double bias, double size) {
    return Eigen::Vector3d(bias + size * random.normal(), -bias + size * random.normal(),
                           bias + size * random.normal());
  };
  Odometry odometry({}, at(0));
  for (int i = -20; i < 100 * seconds + 20; ++i) {
    const double t = i / 100.0;
    const Pose before = at(t - h), now = at(t), after = at(t + h);
    const Eigen::Vector3d acceleration = (before.translation() - 2 * now.translation() + after.translation()) / (h * h);
    const Eigen::Vector3d force = now.linear().transpose() * (acceleration + Eigen::Vector3d(0, 0, 9.81));
    odometry.add_imu(
        {t, se3_log(before.inverse() * after).head<3>() / (2 * h) + noise(0.004, 0.002), force + noise(0.04, 0.02)});
  }
  return odometry;
}

TEST(UnseenMotion, ASensorThatSeesNoFloorKeepsItsHeightAtRest) {
  const Solids cell = {box_between({-4, -4, -1}, {4, 4, 0}),     box_between({-4, -4, 2.6}, {4, 4, 3}),
                       box_between({-4, -4, 0}, {-3, 4, 3}),     box_between({3, -4, 0}, {4, 4, 3}),
                       box_between({-4, -4, 0}, {4, -2.2, 3}),   box_between({-4, 2.2, 0}, {4, 4, 3}),
                       box_between({1, 1.6, 0}, {1.8, 2.2, 2.6})};
  const Path at = [](double t) {
    const double lifted = ramp(t, 12, 13);
    return translation_by({0.5 * lifted * std::sin(t), 0, 1.3}) *
           nudge(18 * lifted * std::sin(2 * t), 18 * lifted * std::sin(1.6 * t), 0, 0, 0, 0);
  };
  for (const int seed : {1, 2}) {
    Odometry odometry = odometry_on(at, 15, seed);
    for (int i = 0; i < 150; ++i) {
      const ScanPose pose = odometry.track(cast(cell, at(i / 10.0), 1000 * seed + i, {16, -15, 15, 450}), i / 10.0);
      ASSERT_LT(gap_between(pose.T_world_sensor, at(i / 10.0)).translation, 0.2) << seed << ", scan " << i;
      ASSERT_TRUE(i != 100 || pose.status == Status::degenerate);
    }
  }
}

TEST(UnseenMotion, APlanarScannersMapStaysInItsPlane) {
  const Path at = [](double t) { return translation_by({3 * std::sin(t / 2), 0, 0.3}) * nudge(0, 0, 20 * t, 0, 0, 0); };
  Odometry odometry = odometry_on(at, 8, 4);
  ScanPose pose;
  for (int i = 0; i < 80; ++i) pose = odometry.track(cast(office(), at(i / 10.0), i, {1, 0, 0, 720}), i / 10.0);
  EXPECT_TRUE(is_trusted_near(pose, at(7.9), 0.03, 0.3));
  EXPECT_EQ(pose.imu_status, ImuStatus::used);
  const Scan map = odometry.map().scan();
  for (const Eigen::Vector3d& point : map.points()) ASSERT_NEAR(point.z(), 0.3, 1e-4);
}

TEST(UnseenMotion, ALiftEndsOnAnotherFloorThoughTheTwoLookAlike) {
  constexpr double storey = 3.5;
  const auto height = [&](double t) { return storey * ramp(t, 5.5, 9.5); };
  const Path at = [&](double t) {
    return translation_by({4 * (ramp(t, 0.5, 4.5) - ramp(t, 10.5, 14.5)), 0, 1.2 + height(t)}) *
           nudge(2 * std::sin(2 * t), 2 * std::sin(1.5 * t), 10 * std::sin(t), 0, 0, 0);
  };
  const auto scene_at = [&](double t) {
    const double z = height(t);
    Solids cabin = {box_between({3, -1, z - 0.1}, {5, 1, z}), box_between({3, -1, z + 2.2}, {5, 1, z + 2.3}),
                    box_between({3, -1, z}, {5, -0.9, z + 2.2}), box_between({3, 0.9, z}, {5, 1, z + 2.2}),
                    box_between({4.9, -1, z}, {5, 1, z + 2.2})};
    if (t > 5 && t < 10) return cabin + Solids{box_between({3, -1, z}, {3.1, 1, z + 2.2})};
    return cabin + Solids{box_between({-6, -4, z - 0.1}, {6, 4, z}), box_between({-6, -4, z + 2.8}, {6, 4, z + 3}),
                          box_between({-6, -4, z}, {-5, 4, z + 3}),  box_between({5, -4, z}, {6, 4, z + 3}),
                          box_between({-6, -4, z}, {6, -3, z + 3}),  box_between({-6, 3, z}, {6, 4, z + 3}),
                          box_between({-2, 2, z}, {-1, 3, z + 1})};
  };
  Odometry odometry = odometry_on(at, 15, 3);
  ScanPose pose;
  for (int i = 0; i < 150; ++i)
    pose = odometry.track(cast(scene_at(i / 10.0), at(i / 10.0), i, {32, -30, 30, 200}), i / 10.0);
  EXPECT_TRUE(is_trusted_near(pose, at(14.9), storey / 10, 1));
}

}  // namespace
}  // namespace scanfactor::fixtures
