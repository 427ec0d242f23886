#include <functional>

#include "scanfactor/imu.hpp"
#include "scanfactor/map_builder.hpp"
#include "sequences.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

using Samples = std::vector<ImuSample>;
using testing::AllOf, testing::Contains, testing::Each, testing::Field, testing::Gt, testing::Lt;

/// A walk that is under way when the recording begins.
struct Walk {
  explicit Walk(Scene scene, bool flying = false)
      : simulator(options_for(scene, flying)), samples(simulator.imu_samples()) {
    for (std::size_t i = first; i < simulator.size(); ++i) scans.push_back(simulator.scan(i));
  }

  static SimulationOptions options_for(Scene scene, bool flying) {
    SimulationOptions options = sequence(scene, 70, true);
    options.handheld = !flying;
    options.flying = flying;
    options.step = flying ? 1 : 0.15;
    return options;
  }

  double stamp(std::size_t i) const { return simulator.stamp(first + i); }
  Pose pose(std::size_t i) const { return simulator.pose(first + i); }
  Eigen::Vector3d velocity(std::size_t i) const {
    return (simulator.pose_at(stamp(i) + 1e-3).translation() - simulator.pose_at(stamp(i) - 1e-3).translation()) / 2e-3;
  }

  template <class Follower>
  std::vector<ScanPose> followed_by(Follower& follower, const Samples& given) const {
    std::vector<ScanPose> poses;
    for (std::size_t i = 0, next = 0; i < scans.size(); ++i) {
      for (; next < given.size() && given[next].stamp <= stamp(i) + 0.1; ++next) follower.add_imu(given[next]);
      poses.push_back(follower.track(scans[i], stamp(i)));
    }
    return poses;
  }

  std::vector<ScanPose> odometry_with(const Samples& given, const Pose& T_sensor_imu = Pose::Identity()) const {
    OdometryOptions options;
    options.imu.T_sensor_imu = T_sensor_imu;
    Odometry odometry(options, pose(0));
    return followed_by(odometry, given);
  }

  double worst_miss(const std::vector<ScanPose>& poses) const {
    double worst = 0;
    for (std::size_t i = 0; i < poses.size(); ++i)
      worst = std::max(worst, distance_between(poses[i].T_world_sensor, pose(i), 3));
    return worst;
  }

  Samples changed(const std::function<void(ImuSample&)>& change) const {
    Samples result = samples;
    for (ImuSample& sample : result) change(sample);
    return result;
  }

  static constexpr std::size_t first = 25;
  Simulator simulator;
  Samples samples;
  std::vector<Cloud> scans;
};

const Walk& walk() {
  static const Walk in_the_room(Scene::room);
  return in_the_room;
}

auto has_status(ImuStatus status) { return Field(&ScanPose::imu_status, status); }

TEST(Inertial, StartsOnTheMoveAndFindsVelocityBiasAndGravity) {
  const std::vector<ScanPose> poses = walk().odometry_with(walk().samples);
  EXPECT_THAT(poses, Each(has_status(ImuStatus::used)));
  EXPECT_TRUE(is_near(poses[0].T_world_sensor, walk().pose(0), 1e-6, 1e-4));
  EXPECT_LT(walk().worst_miss(poses), walk().worst_miss(walk().odometry_with({})) / 2);
  const InertialState& state = *poses.back().inertial;
  EXPECT_LT((state.velocity - walk().velocity(poses.size() - 1)).norm(), 0.02);
  EXPECT_LT((state.gyroscope_bias - Eigen::Vector3d(0.004, -0.007, 0.005)).norm(), 0.002);
  EXPECT_LT((state.gravity - Eigen::Vector3d(0, 0, -9.80665)).norm(), 0.1);
}

TEST(Inertial, CovariancesOfStepsAndVelocityAreWithinAFactorOfTwo) {
  const Walk flight(Scene::street, true);
  for (const Walk* run : {&walk(), &flight}) {
    const std::vector<ScanPose> poses = run->odometry_with(run->samples);
    double of_steps = 0, of_velocity = 0;
    const auto count = static_cast<double>(poses.size() - 5);
    for (std::size_t i = 5; i < poses.size(); ++i) {
      const Pose step = poses[i - 1].T_world_sensor.inverse() * poses[i].T_world_sensor;
      const Vector6 error = se3_log(step.inverse() * run->pose(i - 1).inverse() * run->pose(i));
      of_steps += error.dot(poses[i].step_covariance.inverse() * error) / 6 / count;
      const Eigen::Vector3d miss = poses[i].inertial->velocity - run->velocity(i);
      of_velocity += miss.dot(poses[i].inertial->velocity_covariance.inverse() * miss) / 3 / count;
    }
    EXPECT_THAT(std::sqrt(of_steps), AllOf(Gt(0.5), Lt(2)));
    EXPECT_THAT(std::sqrt(of_velocity), AllOf(Gt(0.5), Lt(2)));
  }
}

TEST(Inertial, CarriesThePoseThroughLostScansAndUpToTheNewestSample) {
  Odometry odometry({}, walk().pose(0));
  EXPECT_FALSE(odometry.pose_at(walk().stamp(0)));
  for (const ImuSample& sample : walk().samples) odometry.add_imu(sample);
  for (std::size_t i = 0; i < 42; ++i) {
    const ScanPose pose = odometry.track(i >= 30 && i < 40 ? Cloud() : walk().scans[i], walk().stamp(i));
    ASSERT_TRUE(is_near(pose.T_world_sensor, walk().pose(i), 0.03, 0.3)) << i;
  }
  const double newest = walk().samples.back().stamp;
  for (const double stamp : {walk().stamp(38) + 0.013, newest})
    EXPECT_TRUE(is_near(odometry.pose_at(stamp).value(), walk().simulator.pose_at(stamp), 0.03, 0.3));
  EXPECT_FALSE(odometry.pose_at(newest + 0.01));
}

TEST(Inertial, CreepsOffWhereTheScanLinesAloneWouldHoldAStandstill) {
  const Simulator tunnel(sequence(Scene::tunnel, 20, true));
  Odometry odometry({}, tunnel.pose(0));
  for (const ImuSample& sample : tunnel.imu_samples()) odometry.add_imu(sample);
  for (std::size_t i = 0; i < tunnel.size(); ++i)
    ASSERT_TRUE(is_near(odometry.track(tunnel.scan(i), tunnel.stamp(i)).T_world_sensor, tunnel.pose(i), 0.05, 0.3))
        << i;
}

TEST(Inertial, TakesForceInGAndSamplesThatRepeatOrComeOutOfOrder) {
  Samples untidy = walk().changed([](ImuSample& sample) { sample.force /= 9.80665; });
  for (std::size_t i = 3; i + 7 < untidy.size(); i += 20) {
    std::swap(untidy[i], untidy[i + 2]);
    untidy[i + 7] = untidy[i + 6];
  }
  const std::vector<ScanPose> poses = walk().odometry_with(untidy);
  EXPECT_THAT(poses, Each(has_status(ImuStatus::used)));
  EXPECT_LT(walk().worst_miss(poses), 0.02);
  EXPECT_THAT([] { Odometry().add_imu({0, {NAN, 0, 0}, {0, 0, 1}}); }, refuses("finite"));
  EXPECT_THAT([] { Odometry().add_imu({1.7e18, {0, 0, 0}, {0, 0, 1}}); }, refuses("in seconds"));
}

TEST(Inertial, SaysWhereSamplesAreMissingOrClipped) {
  Samples gapped = walk().samples;
  gapped.erase(gapped.begin() + 800, gapped.begin() + 960);
  const std::vector<ScanPose> poses = walk().odometry_with(gapped);
  EXPECT_THAT(poses[18], has_status(ImuStatus::not_covered));
  EXPECT_THAT(poses.back(), has_status(ImuStatus::used));
  EXPECT_LT(walk().worst_miss(poses), 0.1);

  Samples clipped = walk().samples;
  for (std::size_t i = 900; i < 906; ++i) clipped[i].rate.x() = 4.36;
  const std::vector<ScanPose> after_a_knock = walk().odometry_with(clipped);
  EXPECT_THAT(after_a_knock, Contains(has_status(ImuStatus::saturated)));
  EXPECT_TRUE(is_near(after_a_knock.back().T_world_sensor, walk().pose(poses.size() - 1), 0.02, 0.3));
}

TEST(Inertial, SetsAsideAnImuThatIsMountedOtherwiseAndFitsItsMountingAndClock) {
  const Pose mount = nudge(170, 20, -60, 0, 0, 0);
  const Samples turned = walk().changed([&](ImuSample& sample) {
    sample = {sample.stamp, mount.linear().transpose() * sample.rate, mount.linear().transpose() * sample.force};
  });
  EXPECT_LT(walk().worst_miss(walk().odometry_with(turned, mount)), 0.02);
  const std::vector<ScanPose> misled = walk().odometry_with(turned);
  EXPECT_THAT(misled.back(), has_status(ImuStatus::disagrees));

  std::vector<double> stamps;
  std::vector<Pose> poses;
  for (const ScanPose& pose : walk().odometry_with({})) {
    stamps.push_back(walk().stamp(poses.size()));
    poses.push_back(pose.T_world_sensor);
  }
  for (const double offset : {0.0, 0.04, -37.0}) {
    Samples wrong = turned;
    for (ImuSample& sample : wrong) sample = {sample.stamp - offset, sample.rate / degree, sample.force};
    const ImuFit fit = fit_imu(wrong, stamps, poses).value();
    EXPECT_NEAR(fit.clock_offset, offset, 0.005);
    EXPECT_TRUE(is_near(fit.T_sensor_imu, mount, 0, 3));
    EXPECT_NEAR(fit.rate_scale / degree, 1, 0.1);
  }
  const ImuFit as_given = fit_imu(turned, stamps, poses, mount).value();
  EXPECT_EQ(as_given.rate_scale, 1);
  EXPECT_TRUE(is_near(as_given.T_sensor_imu, mount, 0, 1e-6));
  EXPECT_FALSE(fit_imu(turned, stamps, std::vector<Pose>(poses.size(), Pose::Identity())));
}

TEST(Inertial, DeskewsAMapByTheSweepInWhichALocalizerFollowsToo) {
  const std::vector<ScanPose> poses = walk().odometry_with(walk().samples);
  MapBuilder map(0.05);
  for (std::size_t i = 0; i < poses.size(); ++i) map.add(walk().scans[i], poses[i]);
  const Cloud &raw = walk().scans[30], placed = placed_in_world(raw, poses[30]);
  for (std::size_t i = 0; i < raw.size(); i += 500)
    ASSERT_LT((placed.points[i] - walk().simulator.pose_at(walk().stamp(30) + raw.times[i]) * raw.points[i]).norm(),
              0.02);

  Localizer localizer(map.cloud(), walk().pose(0) * nudge(0, 0, 10, 0.3, 0.2, 0));
  const std::vector<ScanPose> found = walk().followed_by(localizer, walk().samples);
  EXPECT_THAT(found.back(), has_status(ImuStatus::used));
  for (std::size_t i = 3; i < found.size(); ++i) ASSERT_TRUE(is_trusted_near(found[i], walk().pose(i), 0.02, 0.3)) << i;
}

}  // namespace
}  // namespace scanfactor::fixtures
