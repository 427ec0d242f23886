#include "scanfactor/graph/slam.hpp"

#include "scanfactor/evaluation.hpp"
#include "scanfactor/graph/georeference.hpp"
#include "scanfactor/progress.hpp"
#include "support/box_scenes.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

Simulator light_town(int scans, double step) {
  SimulationOptions options;
  options.scene = Scene::town;
  options.scans = scans;
  options.rings = 32;
  options.columns = 240;
  options.step = step;
  return Simulator(options);
}

ScanSet first_of(const Simulator& simulator, const std::vector<std::pair<int, int>>& stretches) {
  ScanSet set;
  for (const auto& [from, to] : stretches) {
    for (int i = from; i != to; i += from < to ? 1 : -1) {
      set.clouds.push_back(simulator.scan(i));
      set.poses.push_back(simulator.pose(i));
    }
  }
  return set;
}

double worst_miss(const std::vector<Pose>& found, const ScanSet& set) {
  return error_from_first_pose(found, set.poses).max.translation;
}

SlamResult slam_of(const ScanSet& set, const OdometryOptions& options = {}) {
  Slam slam(options, set.poses[0]);
  for (const Cloud& scan : set.clouds) slam.track(scan);
  return slam.finish();
}

/// Down a street, and back.
const ScanSet& there_and_back() {
  static const ScanSet set = [] {
    ScanSet both = first_of(light_town(70, 1), {{0, 69}, {69, 0}});
    for (std::size_t i = 69; i < both.clouds.size(); ++i) {
      const Pose turn = nudge(0, 0, std::min(180.0, 12.0 * static_cast<double>(i - 69)), 0, 0, 0);
      both.clouds[i] = transformed(both.clouds[i], turn.inverse());
      both.poses[i] = both.poses[i] * turn;
    }
    return both;
  }();
  return set;
}

TEST(Slam, ClosesLoopsInTheOppositeDirectionWithTheSameBitsOnAnyThreads) {
  const ScanSet& set = there_and_back();
  const SlamResult result = slam_of(set);
  EXPECT_TRUE(result.trusted());
  EXPECT_LT(worst_miss(result.poses, set), 0.05);
  ASSERT_GE(result.loops.size(), 2U);
  for (const Loop& loop : result.loops)
    EXPECT_TRUE(is_near(loop.T_target_source, set.T_target_source(loop.target, loop.source), 0.05, 0.2));
  OdometryOptions alone;
  alone.threads = 1;
  EXPECT_EQ(slam_of(set, alone).poses.back().matrix(), result.poses.back().matrix());
}

TEST(Slam, ALoopTakesOutTheDriftOfItsOdometry) {
  Beams beams;
  beams.range = 18;
  beams.columns = 300;
  std::vector<Pose> truth;
  Slam slam;
  for (int i = 0; i < 150; ++i) {
    truth.push_back(nudge(0, 0, 3.0 * i, 0, 0, 0) * translation_by({25, 0, 1.8}) * nudge(0, 0, 90, 0, 0, 0));
    Cloud scan = cast(ring_road(), truth.back(), i, beams);
    // Beams that point higher than their calibration says make odometry drift.
    for (Eigen::Vector3d& point : scan.points) point.z() += 1.2 * degree * point.head<2>().norm();
    slam.track(scan);
  }
  const std::vector<Pose> by_loops_alone = slam.trajectory();
  const SlamResult result = slam.finish();
  std::vector<Pose> odometry(truth.size());
  for (std::size_t i = 0; i < truth.size(); ++i) odometry[i] = result.odometry[i].T_world_sensor;

  // The second lap begins at scan 120.
  const auto gap_between_laps = [](const std::vector<Pose>& poses) {
    return gap_between(poses[10], poses[130]).translation;
  };
  const auto ate = [&](const std::vector<Pose>& poses) {
    return absolute_error(aligned_with(truth, poses), truth).translation;
  };
  ASSERT_GT(gap_between_laps(odometry), 0.05);
  EXPECT_LT(gap_between_laps(by_loops_alone), gap_between_laps(odometry) / 3);
  EXPECT_LT(gap_between_laps(result.poses), gap_between_laps(odometry) / 10);
  EXPECT_LT(ate(result.poses), ate(odometry) / 2);
  EXPECT_TRUE(result.trusted());
}

TEST(Slam, CanBeStoppedByItsObserverAndFinishedLater) {
  const ScanSet& set = there_and_back();
  Slam slam({}, set.poses[0]);
  for (const Cloud& scan : set.clouds) slam.track(scan);
  const auto stop = [](const Progress&) { throw std::domain_error("stop"); };
  EXPECT_THROW(with_progress(stop, [&] { slam.finish(); }), std::domain_error);
  SlamResult result;
  with_progress(stop, [&] { with_progress({}, [&] { result = slam.finish(); }); });
  EXPECT_TRUE(result.trusted());
  EXPECT_LT(worst_miss(result.poses, set), 0.05);
}

TEST(Slam, TiesALostSegmentBackInAndReportsOneThatNothingTies) {
  ScanSet set = first_of(light_town(70, 1), {{0, 69}, {5, 50}});
  for (std::size_t i = 69; i < set.clouds.size(); ++i) {
    const Pose turn = nudge(0, 0, 130, 0, 0, 0);
    set.clouds[i] = transformed(set.clouds[i], turn.inverse());
    set.poses[i] = set.poses[i] * turn;
  }
  Slam slam({}, set.poses[0]);
  for (const Cloud& scan : set.clouds) slam.track(scan);
  EXPECT_LT(worst_miss(slam.trajectory(), set), 0.1);
  const SlamResult tied = slam.finish();
  EXPECT_EQ(tied.odometry.back().segment, 1);
  EXPECT_TRUE(tied.trusted());
  EXPECT_LT(worst_miss(tied.poses, set), 0.05);

  for (int i = 0; i < 12; ++i) slam.track(cast(office(), translation_by({0.1 * i, 0, 1.2}), i));
  const SlamResult apart = slam.finish();
  ASSERT_EQ(apart.pieces.size(), 2U);
  EXPECT_EQ(apart.pieces[1].back(), set.clouds.size() + 11);
  EXPECT_GE(apart.pieces[1].front(), set.clouds.size());
}

TEST(Slam, KeepsLockedAxesAndTakesPositions) {
  const ScanSet& set = there_and_back();
  OdometryOptions level;
  level.lock.z = true;
  for (const Pose& pose : slam_of(set, level).poses)
    ASSERT_NEAR(pose.translation().z(), set.poses[0].translation().z(), 1e-9);

  const Pose T_utm_world = translation_by({5e5, 4e6, 30}) * nudge(0, 0, 70, 0, 0, 0);
  std::vector<MeasuredPosition> positions;
  for (std::size_t i = 0; i < set.poses.size(); i += 10)
    positions.push_back({i, T_utm_world * set.poses[i].translation(), 0.1});
  const Georeference anchored = georeference(slam_of(set), positions);
  EXPECT_TRUE(anchored.trusted());
  EXPECT_TRUE(is_near(anchored.poses[77], T_utm_world * set.poses[77], 0.05, 0.5));
}

TEST(Slam, HasAPoseForEachScanEvenIfNoneIsUsable) {
  const Pose initial = nudge(10, 20, 30, 4, 5, 6);
  Slam slam({}, initial);
  EXPECT_TRUE(slam.finish().poses.empty());
  for (int i = 0; i < 3; ++i) EXPECT_FALSE(slam.track({}).matched);
  EXPECT_EQ(slam.trajectory().size(), 3U);
  const SlamResult result = slam.finish();
  EXPECT_EQ(result.poses.size(), 3U);
  for (const Pose& pose : result.poses) EXPECT_TRUE(is_near(pose, initial, 1e-9, 1e-6));
  EXPECT_FALSE(result.trusted());
}

TEST(RefineRecording, ReadsEachScanOnceAndMatchesItWithFewOthers) {
  const ScanSet& set = there_and_back();
  std::vector<Pose> drifting = {set.poses[0]};
  for (std::size_t i = 1; i < set.poses.size(); ++i)
    drifting.push_back(drifting.back() * set.T_target_source(i - 1, i) * nudge(0, 0.05, 0.2, 0.02, 0, 0));
  for (const std::vector<Pose>& initial : {drifting, disturbed(set.poses, 0.1)}) {
    std::vector<int> reads(set.clouds.size());
    const Refinement result = refine(ReadScan([&](std::size_t i) { return ++reads[i], set.clouds[i]; }), initial);
    EXPECT_THAT(reads, testing::Each(1));
    EXPECT_TRUE(result.trusted());
    EXPECT_LT(result.pairs.size(), 5 * set.clouds.size());
    EXPECT_TRUE(is_near(result.poses[0], initial[0], 1e-9, 1e-6));
    EXPECT_LT(worst_miss(result.poses, set), 0.1);
  }
}

TEST(RefineRecording, BridgesABadScanAtASeamButDoesNotTrustABreak) {
  ScanSet set = first_of(light_town(60, 1), {{0, 60}});
  RefineOptions in_a_window;
  in_a_window.window = 4;
  std::vector<Pose> broken = set.poses;
  for (std::size_t i = 16; i < broken.size(); ++i) broken[i] = nudge(0, 0, 120, 0, 0, 8) * broken[i];
  const Refinement apart = refine(set.clouds, broken, in_a_window);
  ASSERT_EQ(apart.pieces.size(), 2U);
  EXPECT_EQ(apart.pieces[1].front(), 16U);

  set.clouds[31] = cast(office(), translation_by({0, 0, 1.2}), 0);
  const Refinement bridged = refine(set.clouds, set.poses, in_a_window);
  ASSERT_EQ(bridged.pieces.size(), 2U);
  EXPECT_THAT(bridged.pieces[1], testing::ElementsAre(31));
}

TEST(RefineRecording, TakesScansInNoOrder) {
  const ScanSet drive = first_of(light_town(60, 12), {{0, 60}});
  ScanSet set;
  for (std::size_t i = 0; i < 60; ++i) {
    set.clouds.push_back(drive.clouds[i * 23 % 60]);
    set.poses.push_back(drive.poses[i * 23 % 60]);
  }
  const std::vector<Pose> rough = disturbed(set.poses, 0.01);
  EXPECT_LE(refine(set.clouds, rough).pieces.size(),
            2 * refine(drive.clouds, disturbed(drive.poses, 0.01)).pieces.size() + 2);
}

TEST(RefineRecording, TakesCloudsInUtmAsDoesBundleAdjustment) {
  const ScanSet set = first_of(light_town(60, 1), {{0, 60}});
  const std::vector<Pose> rough = disturbed(set.poses, 0.003);
  const Pose T_utm_world = translation_by({5e5, 4e6, 30});
  std::vector<Cloud> placed;
  placed.reserve(rough.size());
  for (std::size_t i = 0; i < rough.size(); ++i) placed.push_back(transformed(set.clouds[i], T_utm_world * rough[i]));
  const std::vector<Pose> refined = refine(placed, std::vector<Pose>(placed.size(), Pose::Identity())).poses;
  for (std::vector<Pose> poses : {refined, adjust_scans([&](std::size_t i) { return placed[i]; }, refined)}) {
    for (std::size_t i = 0; i < poses.size(); ++i) poses[i] = poses[i] * T_utm_world * rough[i];
    EXPECT_LT(worst_miss(poses, set), 0.1);
    EXPECT_LT(scanfactor::relative_error(poses, set.poses).rotation, 0.001);
  }
}

TEST(RefineRecording, NamesABadScanByItsPlaceInTheRecording) {
  ScanSet set = there_and_back();
  set.clouds[40] = {};
  EXPECT_THAT([&] { refine(set.clouds, set.poses); }, is_refused_for("scan 40 has no points"));
}

TEST(AdjustScans, TakesOutSmallErrorsAndKeepsTheFirstPose) {
  const ScanSet set = small_set(Scene::room, 20);
  const std::vector<Pose> rough = disturbed(set.poses, 0.004);
  const std::vector<Pose> found = adjust_scans([&](std::size_t i) { return set.clouds[i]; }, rough);
  EXPECT_TRUE(is_near(found[0], rough[0], 1e-9, 1e-6));
  const PoseGap before = scanfactor::relative_error(rough, set.poses),
                after = scanfactor::relative_error(found, set.poses);
  EXPECT_LT(after.translation, before.translation / 3);
  EXPECT_LT(after.rotation, before.rotation / 3);
}

}  // namespace
}  // namespace scanfactor::fixtures
