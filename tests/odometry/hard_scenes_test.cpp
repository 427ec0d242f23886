// Scenes and sensors in which the pose that fits best, or is found first, is not the true one.
#include "sequences.hpp"
#include "support/box_scenes.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

/// A car at `x`, which rocks a little.
Pose car_at(double x, int scan) {
  return translation_by({x, 0, 1.8}) * nudge(0.3 * std::sin(scan), 0.3 * std::cos(0.8 * scan), 0.2 * scan, 0, 0, 0);
}

double pulled_away(int scan) { return 0.02 * scan * scan; }

TEST(CarriedAlong, LorriesDoNotHoldOdometryAtAStandstill) {
  for (const double start : {0, 4, 9, 15}) {
    Odometry odometry({}, car_at(start, 0));
    for (int i = 0; i < 28; ++i) {
      const Pose truth = car_at(start + pulled_away(i), i);
      const ScanPose pose = odometry.track(cast(country_road() + convoy_at(start + pulled_away(i)), truth, i));
      ASSERT_TRUE(is_near(pose.T_world_sensor, truth, 0.3, 0.5)) << start << " " << i;
    }
  }
}

TEST(CarriedAlong, LorriesDoNotHoldAlignAtAStandstill) {
  const Pose before = car_at(0, 0), after = car_at(1, 1);
  const Alignment found =
      align(cast(country_road() + convoy_at(0), before, 0), cast(country_road() + convoy_at(1), after, 1));
  EXPECT_TRUE(is_near(found.T_target_source, before.inverse() * after, 0.1, 0.3));
}

TEST(CarriedAlong, MissesAtFullRangeAreNoSurface) {
  Beams beams;
  beams.range = 30;
  beams.stores_misses = true;
  Odometry odometry({}, car_at(0, 0));
  for (int i = 0; i < 12; ++i) {
    const Pose truth = car_at(pulled_away(i), i);
    ASSERT_TRUE(is_near(odometry.track(cast(country_road(), truth, i, beams)).T_world_sensor, truth, 0.1, 0.3)) << i;
  }
  const Pose before = car_at(0, 0), after = car_at(0.6, 1);
  const Alignment found = align(cast(country_road(), before, 0, beams), cast(country_road(), after, 1, beams));
  EXPECT_TRUE(is_near(found.T_target_source, before.inverse() * after, 0.05, 0.2));
}

TEST(CarriedAlong, RingsOnALevelRoadDoNotPullTheSensorBack) {
  Odometry odometry({}, translation_by({0, 0, 1.8}));
  for (int i = 0; i < 8; ++i) {
    const Pose truth = translation_by({1.5 * i, 0, 1.8});
    ASSERT_TRUE(is_trusted_near(odometry.track(cast(country_road(), truth, i)), truth, 0.05, 0.1)) << i;
  }
}

TEST(SparseSensor, SixteenRingsKeepTheirHeightIndoors) {
  const auto at = [](int i) {
    return translation_by({0.1 * i - 2, 0, 1.2}) * nudge(2 * std::sin(i / 3.0), 2 * std::cos(i / 4.0), 0, 0, 0, 0);
  };
  Odometry odometry({}, at(0));
  for (int i = 0; i < 40; ++i) {
    ASSERT_NEAR(odometry.track(cast(office(), at(i), i, {16, -15, 15, 900})).T_world_sensor.translation().z(), 1.2,
                0.05)
        << i;
  }
}

TEST(SparseSensor, AScanThatIsBlindInSomeDirectionWaitsBeforeItEntersTheMap) {
  const Solids ground = {country_road()[0]};
  Odometry odometry({}, car_at(0, 0));
  for (int i = 0; i < 12; ++i) odometry.track(cast(country_road(), car_at(0.5 * i, i), i));
  const std::size_t voxels = odometry.map().size();
  for (int i = 12; i < 15; ++i) {
    ASSERT_EQ(odometry.track(cast(ground, car_at(0.5 * i, i), i)).status, Status::degenerate);
    EXPECT_EQ(odometry.map().size(), voxels) << i;
  }
}

TEST(Keyframes, KeepTheirStepAmongLikeTreesHoweverLongThePauseBetweenThem) {
  Odometry odometry({}, car_at(0, 0));
  double stamp = 0;
  for (int i = 0; i < 30; ++i) {
    // By its stamp, the last keyframe would be just one tree farther.
    stamp += i == 29 ? 4 : 1 + 0.4 * std::sin(2.3 * i);
    const ScanPose pose = odometry.track(cast(avenue(), car_at(i, i), i, {32, -25, 15, 450, 25}), stamp);
    ASSERT_TRUE(is_near(pose.T_world_sensor, car_at(i, i), 0.3, 0.5)) << i;
  }
}

TEST(SparseSensor, APlanarScannerIsTrustedInItsOwnPlane) {
  const Pose T_world_office = nudge(20, -30, 0, 0, 0, 0);
  const auto at = [](int i) { return translation_by({0.08 * i - 1, 0.03 * i, 0.3}) * nudge(0, 0, 2.0 * i, 0, 0, 0); };
  Odometry odometry({}, T_world_office * at(0));
  for (int i = 0; i < 12; ++i) {
    const ScanPose pose = odometry.track(cast(office(), at(i), i, {1, 0, 0, 1080}));
    ASSERT_TRUE(is_trusted_near(pose, T_world_office * at(i), 0.02, 0.2)) << i;
  }
}

TEST(SparseSensor, ALaserOfFewBeamsIsFollowedThroughUnevenStepsAndTurns) {
  for (const int seed : {0, 1, 2}) {
    const auto at = [&](int i) {
      return translation_by({3 * std::sin(0.15 * i + 0.08 * std::sin(2.0 * i + seed)), 0.5 * std::sin(0.4 * i), 0.3}) *
             nudge(0, 0, 35 * std::sin(0.9 * i + seed), 0, 0, 0);
    };
    Odometry odometry({}, at(0));
    for (int i = 0; i < 40; ++i)
      ASSERT_TRUE(
          is_trusted_near(odometry.track(cast(office(), at(i), 100 * seed + i, {1, 0, 0, 180})), at(i), 0.05, 1))
          << seed << ", scan " << i;
  }
}

TEST(Ambiguity, ASearchInAnAvenueDoesNotSlipByATree) {
  Beams beams;
  beams.range = 25;
  Odometry odometry({}, car_at(1.5, 0));
  double x = 1.5;
  ScanPose last = odometry.track(cast(avenue(), car_at(x, 0), 0, beams));
  for (int i = 1; i < 12; ++i) {
    // A sudden turn makes it search, and the search meets every tree.
    const Pose truth = car_at(x += 0.3, i) * nudge(0, 0, i < 6 ? 0 : 40, 0, 0, 0);
    last = odometry.track(cast(avenue(), truth, i, beams));
    ASSERT_TRUE(is_near(last.T_world_sensor, truth, 0.1, 0.5)) << i;
  }
  EXPECT_TRUE(last.trusted());
}

TEST(Ambiguity, TwoPosesThatAreATreeApartAreNotTrustedAndWidenTheCovariance) {
  Beams far, near;
  far.range = 45, near.range = 20;  // So the map covers the last scan at both poses.
  for (const int seed : {0, 100, 200}) {
    Odometry odometry({}, car_at(1.5, 0));
    for (int i = 0; i < 5; ++i) {
      const Pose truth = car_at(1.5 + i, i);
      if (i > 0) odometry.predict(truth, isotropic(0.01, 0.05));
      ASSERT_TRUE(is_trusted_near(odometry.track(cast(avenue(), truth, seed + i, far)), truth, 0.1, 0.5));
    }
    // A vague prediction points to the tree before, and the motion so far to the right one.
    const Pose truth = car_at(6.5, 5), a_tree_back = car_at(3.5, 5);
    odometry.predict(a_tree_back, isotropic(0.02, 5));
    const ScanPose pose = odometry.track(cast(avenue(), truth, seed + 5, near));
    ASSERT_EQ(pose.status, Status::degenerate) << seed;
    ASSERT_EQ(pose.weak_directions.size(), 1U);
    EXPECT_GT(std::abs(pose.weak_directions[0][3]), 0.99);
    EXPECT_NEAR(std::sqrt(pose.covariance(3, 3)), 3, 0.1);
    EXPECT_NEAR(std::sqrt(pose.step_covariance(3, 3)), 3, 0.1);
    EXPECT_TRUE(is_near(pose.T_world_sensor, truth, 0.1, 0.5) || is_near(pose.T_world_sensor, a_tree_back, 0.1, 0.5));
  }
}

TEST(Degeneracy, AFewFarPostsFixThePoseBetweenLongWalls) {
  Solids solids = {box_between({-500, -500, -1}, {500, 500, 0}), box_between({-500, 6, 0}, {500, 7, 5}),
                   box_between({-500, -7, 0}, {500, -6, 5})};
  for (const double x : {-19, -11, 17, 26}) solids.push_back(box_between({x, 4.6, 0}, {x + 0.6, 5.4, 5}));
  Odometry odometry({}, car_at(0, 0));
  for (int i = 0; i < 14; ++i) {
    const Pose truth = car_at(0.3 * i + 0.5 * std::sin(i / 2.0), i);
    ASSERT_TRUE(is_near(odometry.track(cast(solids, truth, i)).T_world_sensor, truth, 0.1, 0.3)) << i;
  }
}

TEST(Degeneracy, APredictionCarriesThePoseAlongABareCorridor) {
  const Simulator simulator(sequence(Scene::corridor, 8));
  const Matrix6 covariance = Vector6(1e-4, 1e-4, 1e-4, 1e-4, 1e-4, 1e-4).asDiagonal();
  Odometry odometry({}, simulator.pose(0));
  ScanPose pose = odometry.track(simulator.scan(0));
  for (std::size_t i = 1; i < simulator.size(); ++i) {
    odometry.predict(pose.T_world_sensor * simulator.pose(i - 1).inverse() * simulator.pose(i), covariance);
    pose = odometry.track(simulator.scan(i));
    EXPECT_EQ(pose.status, Status::degenerate) << i;
    EXPECT_TRUE(is_near(pose.T_world_sensor, simulator.pose(i), 0.05, 0.3)) << i;
    EXPECT_GT(pose.step_covariance(3, 3), 5 * pose.step_covariance(4, 4)) << i;
  }
  EXPECT_THAT([&] { odometry.predict(Pose::Identity(), -covariance); }, refuses("positive definite"));
}

TEST(SceneScale, TheMapOutlastsAChangeOfTheVoxelSize) {
  Beams blinkered;
  blinkered.range = 9;
  const Solids yard = country_road() + Solids{box_between({4, 2, 0}, {6, 4, 2}), box_between({-3, -5, 0}, {1, -3, 3}),
                                              box_between({-6, 1, 0}, {-4, 5, 2})};
  Odometry odometry({}, car_at(0, 0));
  std::vector<ScanPose> poses;
  Beams wide;
  wide.lowest = -8;
  for (int i = 0; i < 24; ++i) {
    poses.push_back(odometry.track(cast(yard, car_at(0.1 * i, i), i, i < 12 ? blinkered : wide)));
    ASSERT_LT(gap_between(poses.back().T_world_sensor, car_at(0.1 * i, i)).translation, 0.05) << i;
  }
  EXPECT_GT(poses.back().voxel_size, 2 * poses.front().voxel_size);
  EXPECT_EQ(poses.back().segment, 0);
}

TEST(MapAsSource, AlignsWithAScanThatSeesLittleOfIt) {
  const ScanSet set = small_set(Scene::street, 30);
  Cloud map;
  for (std::size_t i = 0; i < set.clouds.size(); i += 2) {
    for (const Eigen::Vector3d& point : set.clouds[i].points) map.points.push_back(set.poses[i] * point);
  }
  // Things that the scan does not see, close to things that it does.
  for (std::size_t i = 0, count = map.size(); i < count; ++i) {
    for (const double shift : {0.9, 1.7}) map.points.emplace_back(map.points[i] + Eigen::Vector3d(shift, 0, 0));
  }
  const Pose truth = set.poses[15].inverse();
  const Alignment found = align(set.clouds[15], map, nudge(0, 0, 0.5, 0.1, 0.1, 0) * truth);
  EXPECT_TRUE(found.trusted()) << to_string(found.status);
  EXPECT_TRUE(is_near(found.T_target_source.inverse(), set.poses[15], 0.15, 0.3));
}

}  // namespace
}  // namespace scanfactor::fixtures
