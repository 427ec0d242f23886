#include <Eigen/Cholesky>
#include <set>

#include "common/linear_algebra.hpp"
#include "scanfactor/evaluation.hpp"
#include "sequences.hpp"
#include "support/expectations.hpp"
#include "support/files.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor {
namespace {

using fixtures::is_trusted_near;
using fixtures::nudge;
using fixtures::refuses;
using fixtures::sequence;

void expect_tracks(const SimulationOptions& options, double metres, double degrees, std::size_t first = 0) {
  const Simulator simulator(options);
  Odometry odometry({}, simulator.pose(first));
  for (std::size_t i = first; i < simulator.size(); ++i) {
    ASSERT_TRUE(is_trusted_near(odometry.track(simulator.scan(i)), simulator.pose(i), metres, degrees)) << i;
  }
}

TEST(Odometry, DriftsLessThanAFifthOfAPercentOnADistortedDrive) {
  expect_tracks(sequence(Scene::street, 70, true), 0.2, 0.2);  // 100 m
}

TEST(Odometry, TracksSixteenBeams) {
  SimulationOptions options = sequence(Scene::street, 70, true);
  options.rings = 16;
  options.columns = 900;
  expect_tracks(options, 0.2, 0.2);
}

TEST(Odometry, TracksAHandHeldSensorIndoors) {
  SimulationOptions options = sequence(Scene::room, 60, true);
  options.handheld = true;
  expect_tracks(options, 0.03, 0.5);
}

TEST(Odometry, StandsStill) {
  SimulationOptions options = sequence(Scene::street, 60);
  options.step = 0;
  expect_tracks(options, 0.005, 0.02);
}

TEST(Odometry, StartsAtFullSpeed) { expect_tracks(sequence(Scene::street, 70, true), 0.1, 0.3, 60); }

TEST(Odometry, FindsTheFirstVelocityThoughTheSecondScanIsLost) {
  const Simulator simulator(sequence(Scene::street, 30, true));
  Odometry odometry({}, simulator.pose(24));
  odometry.track(simulator.scan(24), simulator.stamp(24));
  odometry.track({}, simulator.stamp(25));
  const ScanPose pose = odometry.track(simulator.scan(26), simulator.stamp(26));
  EXPECT_TRUE(is_trusted_near(pose, simulator.pose(26), 0.1, 0.5));
  const Vector6 twist =
      se3_log(simulator.pose(25).inverse() * simulator.pose(26)) / (simulator.stamp(26) - simulator.stamp(25));
  EXPECT_LT((pose.velocity - twist).norm(), 0.1 * twist.norm());
}

TEST(Odometry, GivesThePoseAtTheStampOfAScanWithAbsoluteTimes) {
  const Simulator simulator(sequence(Scene::street, 66, true));
  constexpr double epoch = 1.7e9;
  const auto end_of = [](std::size_t i) { return 0.1 * static_cast<double>(i + 1); };
  Odometry odometry({}, simulator.pose_at(end_of(60)));
  for (std::size_t i = 60; i < simulator.size(); ++i) {
    Cloud scan = simulator.scan(i);
    for (double& time : scan.times) time += epoch + end_of(i) - 0.1;
    const ScanPose pose = odometry.track(scan, epoch + end_of(i));
    EXPECT_EQ(pose.point_time, epoch + end_of(i));
    EXPECT_TRUE(is_trusted_near(pose, simulator.pose_at(end_of(i)), 0.1, 0.3)) << i;
  }
}

TEST(Odometry, PlacesEachPointByThePoseAtItsTime) {
  const Simulator simulator(sequence(Scene::street, 64, true));
  Odometry odometry({}, simulator.pose(60));
  for (std::size_t i = 60; i < 63; ++i) odometry.track(simulator.scan(i));
  const Cloud scan = simulator.scan(63);
  const Cloud placed = placed_in_world(scan, odometry.track(scan));
  double error = 0;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    error += (placed.points[i] - simulator.pose_at(6.3 + scan.times[i]) * scan.points[i]).norm();
  }
  EXPECT_LT(error / static_cast<double>(scan.size()), 0.05);  // The sensor moves 2 m in the sweep.
}

TEST(Odometry, NoticesScansThatAreDeskewedAlready) {
  const Simulator simulator(sequence(Scene::street, 30, true));
  for (const bool by_driver : {false, true}) {
    Odometry odometry;
    ScanPose pose;
    for (std::size_t i = 0; i < simulator.size(); ++i) {
      Cloud scan = simulator.scan(i);
      for (std::size_t k = 0; by_driver && k < scan.size(); ++k)
        scan.points[k] =
            simulator.pose(i).inverse() * simulator.pose_at(simulator.stamp(i) + scan.times[k]) * scan.points[k];
      pose = odometry.track(scan, simulator.stamp(i));
    }
    EXPECT_EQ(pose.seems_deskewed, by_driver);
  }
}

TEST(Odometry, CopesWithUnevenStepsAndSuddenTurns) {
  const Simulator simulator(sequence(Scene::street, 12));
  Odometry odometry({}, simulator.pose(0));
  for (const auto& [i, yaw] : {std::pair{0, 0}, {1, 0}, {1, 35}, {4, 0}, {4, -30}, {3, -30}, {6, 0}, {7, 0}}) {
    const Pose turn = nudge(0, 0, yaw, 0, 0, 0);
    const ScanPose pose = odometry.track(transformed(simulator.scan(i), turn.inverse()));
    ASSERT_TRUE(is_trusted_near(pose, simulator.pose(i) * turn, 0.05, 0.2)) << i << " " << yaw;
  }
}

TEST(Odometry, BridgesALongGapByTheStamps) {
  const Simulator simulator(sequence(Scene::street, 14));
  Odometry odometry({}, simulator.pose(0));
  for (const int i : {0, 1, 2, 3, 12, 13}) {
    ASSERT_TRUE(is_trusted_near(odometry.track(simulator.scan(i), 0.1 * i), simulator.pose(i), 0.1, 0.2)) << i;
  }
}

TEST(Odometry, CoastsOverScansThatItCannotMatch) {
  const Simulator simulator(sequence(Scene::street, 9));
  const Cloud elsewhere = Simulator(sequence(Scene::room, 1)).scan(0);
  Odometry odometry({}, simulator.pose(0));
  for (std::size_t i = 0; i < simulator.size(); ++i) {
    const ScanPose pose = odometry.track(i == 4 ? Cloud() : i == 5 ? elsewhere : simulator.scan(i));
    if (i != 4 && i != 5) {
      EXPECT_TRUE(is_trusted_near(pose, simulator.pose(i), 0.05, 0.2)) << i;
      continue;
    }
    EXPECT_FALSE(pose.matched || pose.trusted()) << i;
    EXPECT_LT(gap_between(pose.T_world_sensor, simulator.pose(i)).translation, 0.3);
    EXPECT_GT(pose.covariance(3, 3), 1);
  }
}

TEST(Odometry, GoesOnInAPlaceOfAnotherSize) {
  const Simulator street(sequence(Scene::street, 3)), room(sequence(Scene::room, 16));
  Odometry odometry;
  double outdoor_voxel = 0;
  for (std::size_t i = 0; i < street.size(); ++i) outdoor_voxel = odometry.track(street.scan(i)).voxel_size;
  std::vector<ScanPose> poses;
  poses.reserve(room.size());
  for (std::size_t i = 0; i < room.size(); ++i) poses.push_back(odometry.track(room.scan(i)));
  EXPECT_FALSE(poses[0].trusted());
  EXPECT_EQ(poses[0].segment, 0);
  EXPECT_EQ(poses[15].segment, 1);
  EXPECT_LT(poses[15].voxel_size, outdoor_voxel / 2);
  const Pose expected = poses[11].T_world_sensor * room.pose(11).inverse() * room.pose(15);
  EXPECT_TRUE(is_trusted_near(poses[15], expected, 0.02, 0.3));
}

TEST(Odometry, TrustsNoChanceFitAfterAGapInTheRecording) {
  const Simulator street(sequence(Scene::street, 400));
  for (const std::size_t resumed : {100, 140, 220}) {
    Odometry odometry;
    for (std::size_t i = 0; i < 6; ++i) odometry.track(street.scan(i), street.stamp(i));
    for (std::size_t i = resumed; i < resumed + 4; ++i) {
      const ScanPose pose = odometry.track(street.scan(i), street.stamp(i));
      EXPECT_FALSE(pose.trusted()) << i << ": fit " << pose.fit << ", inliers " << pose.inlier_fraction;
    }
  }
}

TEST(Odometry, NamesTheAxisOfABareCorridor) {
  const Simulator simulator(sequence(Scene::corridor, 4));
  Odometry odometry({}, simulator.pose(0));
  ScanPose pose;
  for (std::size_t i = 0; i < simulator.size(); ++i) pose = odometry.track(simulator.scan(i));
  ASSERT_EQ(pose.status, Status::degenerate);
  EXPECT_GT(std::abs(pose.weak_directions[0][3]), 0.99);
  EXPECT_NEAR(pose.T_world_sensor.translation().y(), simulator.pose(3).translation().y(), 0.02);
}

/// The root mean square of the steps' errors, in the deviations that were reported for them.
double step_errors_in_deviations(double range_noise) {
  SimulationOptions options = sequence(Scene::street, 30);
  options.range_noise = range_noise;
  const Simulator simulator(options);
  Odometry odometry({}, simulator.pose(0));
  Pose before = odometry.track(simulator.scan(0)).T_world_sensor;
  double squares = 0;
  for (std::size_t i = 1; i < simulator.size(); ++i) {
    const ScanPose pose = odometry.track(simulator.scan(i));
    const Pose true_step = simulator.pose(i - 1).inverse() * simulator.pose(i);
    const Vector6 error = se3_log((before.inverse() * pose.T_world_sensor).inverse() * true_step);
    EXPECT_TRUE(is_covariance(pose.step_covariance));
    squares += (whitening_of(pose.step_covariance) * error).squaredNorm() / 6 / 29;
    before = pose.T_world_sensor;
  }
  return std::sqrt(squares);
}

TEST(Odometry, GivesAStepCovarianceOfTheSizeOfItsErrors) {
  // It takes surfaces to be as rough as real ones, which the simulator's are only with this much noise.
  EXPECT_THAT(step_errors_in_deviations(0.08), testing::AllOf(testing::Gt(1 / 1.5), testing::Lt(1.5)));
  EXPECT_THAT(step_errors_in_deviations(0.01), testing::AllOf(testing::Gt(0.2), testing::Lt(1.5)));
}

TEST(Odometry, TracksWithEachGeometricMethod) {
  const Simulator simulator(sequence(Scene::street, 4));
  std::set<double> ends;
  for (const Method method : fixtures::geometric_methods) {
    OdometryOptions options;
    options.method = method;
    Odometry odometry(options, simulator.pose(0));
    ScanPose pose;
    for (std::size_t i = 0; i < simulator.size(); ++i) pose = odometry.track(simulator.scan(i));
    // Point to point is drawn to the rings on the road, and tilts.
    EXPECT_TRUE(is_trusted_near(pose, simulator.pose(3), 0.05, method == Method::icp ? 0.5 : 0.2))
        << entry_of(method).name;
    ends.insert(pose.T_world_sensor.translation().x());
  }
  EXPECT_EQ(ends.size(), fixtures::geometric_methods.size());
  OdometryOptions loam;
  loam.method = Method::loam;
  EXPECT_THAT([&] { Odometry{loam}; }, refuses("method"));
}

TEST(Odometry, KeepsLockedAxesAndShowsItsMap) {
  SimulationOptions scene = sequence(Scene::room, 8);
  scene.handheld = true;
  const Simulator simulator(scene);
  OdometryOptions options;
  options.lock.z = true;
  Odometry odometry(options, simulator.pose(0));
  ScanPose pose;
  for (std::size_t i = 0; i < simulator.size(); ++i) {
    pose = odometry.track(simulator.scan(i));
    EXPECT_NEAR(pose.T_world_sensor.translation().z(), simulator.pose(0).translation().z(), 1e-9);
  }
  EXPECT_LT((pose.T_world_sensor.translation() - simulator.pose(7).translation()).head<2>().norm(), 0.03);
  EXPECT_GT(overlap(odometry.map().scan(), Scan(simulator.scan(7)), simulator.pose(7)), 0.95);
}

TEST(Odometry, NeedsNoTuningInMillimetres) {
  const Simulator simulator(sequence(Scene::street, 5));
  Odometry odometry;
  ScanPose pose;
  for (std::size_t i = 0; i < simulator.size(); ++i) {
    Cloud scan = simulator.scan(i);
    for (Eigen::Vector3d& point : scan.points) point *= 1000;
    pose = odometry.track(scan);
  }
  pose.T_world_sensor.translation() /= 1000;
  EXPECT_TRUE(is_trusted_near(pose, simulator.pose(0).inverse() * simulator.pose(4), 0.05, 0.2));
}

TEST(Odometry, GivesTheSameBitsAtAnyThreadCount) {
  const Simulator simulator(sequence(Scene::street, 70, true));
  OdometryOptions single;
  single.threads = 1;
  Odometry one(single), all;
  for (const int i : {60, 61, 62, 66, 67}) {
    const Cloud scan = simulator.scan(i);
    const ScanPose a = one.track(scan), b = all.track(scan);
    ASSERT_EQ(a.T_world_sensor.matrix(), b.T_world_sensor.matrix());
    ASSERT_EQ(a.covariance, b.covariance);
  }
}

TEST(Odometry, LeavesOutPointsBeyondItsRanges) {
  const Cloud scan = Simulator(sequence(Scene::room, 1)).scan(0);
  OdometryOptions far, near;
  far.min_range = 20;
  near.max_range = 0.5;
  EXPECT_TRUE(Odometry().track(scan).matched);
  EXPECT_FALSE(Odometry(far).track(scan).matched);
  EXPECT_FALSE(Odometry(near).track(scan).matched);
}

TEST(Odometry, RefusesBadInputByName) {
  OdometryOptions no_voxel, crossed;
  no_voxel.voxel_size = 0;
  crossed.min_range = 5;
  crossed.max_range = 4;
  Pose scaled = Pose::Identity();
  scaled.linear() *= 2;
  Cloud uneven;
  uneven.times = {1};
  EXPECT_THAT([&] { Odometry{no_voxel}; }, refuses("voxel_size"));
  EXPECT_THAT([&] { Odometry{crossed}; }, refuses("max_range"));
  EXPECT_THAT([&] { Odometry({}, scaled); }, refuses("initial"));
  EXPECT_THAT([&] { Odometry().track({}, NAN); }, refuses("stamp"));
  EXPECT_THAT([&] { Odometry().track(uneven); }, refuses("times"));
}

TEST(Odometry, TracksRealSequences) {
  SKIP_WITHOUT_REAL_DATA();
  for (const auto& [folder, limit] : {std::pair{"sequences/nclt", 0.07}, {"sequences/kaist03", 0.035}}) {
    const fixtures::ScanSet set = fixtures::real_set(folder);
    Odometry odometry;
    std::vector<Pose> found;
    found.reserve(set.clouds.size());
    for (const Cloud& scan : set.clouds) found.push_back(odometry.track(scan).T_world_sensor);
    EXPECT_LT(absolute_error(aligned_with(set.poses, found), set.poses).translation, limit) << folder;
  }
}

}  // namespace
}  // namespace scanfactor
