// The verdict on a map as a whole.
#include "graph/mapping/cycles.hpp"
#include "scanfactor/graph/slam.hpp"
#include "support/box_scenes.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

Pose round_the_office(int i) {
  return translation_by({3 * std::sin(i / 14.0), std::cos(i / 14.0) - 1, 1.3}) *
         nudge(2 * std::sin(i), 2 * std::cos(i), 2 * i, 0, 0, 0);
}

/// Desks in the office, whose places differ by `floor`.
Solids office_on(int floor) {
  Solids solids = office();
  for (const double x : {-4.6, -1.5, 1.5, 4.0}) {
    const double y = (x < 0) == (floor == 0) ? 1.4 : -3.4;
    solids.push_back(box_between({x, y, 0}, {x + 0.8, y + 0.8, 1.9}));
  }
  return solids;
}

SlamResult after_a_break_on(int floor) {
  Slam slam;
  const Beams beams = {32, -22, 22, 200};
  for (int i = 0; i < 90; ++i) slam.track(cast(office_on(0), round_the_office(i), i, beams), 0.1 * i);
  for (int i = 20; i < 110; ++i) slam.track(cast(office_on(floor), round_the_office(i), i, beams), 600 + 0.1 * i);
  return slam.finish();
}

TEST(MapVerdict, TiesTheSameFloorAfterABreakAndNamesAnotherThatLooksAlike) {
  const SlamResult same = after_a_break_on(0);
  EXPECT_TRUE(same.trusted());
  EXPECT_TRUE(is_near(same.poses[100], same.poses[30], 0.03, 0.3));

  const SlamResult other = after_a_break_on(1);
  EXPECT_EQ(other.pieces.size(), 2U);
  ASSERT_EQ(other.doubts.size(), 1U);
  EXPECT_EQ(other.doubts[0].cause, Doubt::Cause::lookalike);
  EXPECT_LT(other.doubts[0].first, 90U);
  EXPECT_GE(other.doubts[0].second, 90U);
}

/// The scans from `first` to `last` see only the ground.
SlamResult blind_from(int first, int last) {
  Slam slam;
  for (int i = 0; i < 45; ++i) {
    const Pose truth = translation_by({0.5 * i, 0, 1.8}) * nudge(0.3 * std::sin(i), 0.3 * std::cos(i), 0, 0, 0, 0);
    slam.track(cast(i >= first && i <= last ? Solids{country_road()[0]} : country_road(), truth, i));
  }
  return slam.finish();
}

TEST(MapVerdict, AWeakScanIsHeldByItsNeighboursButALongStretchIsNot) {
  const SlamResult held = blind_from(15, 15);
  EXPECT_FALSE(held.odometry[15].trusted());
  EXPECT_TRUE(held.trusted());

  const SlamResult loose = blind_from(15, 39);
  EXPECT_FALSE(loose.trusted());
  ASSERT_FALSE(loose.doubts.empty());
  EXPECT_EQ(loose.doubts[0].cause, Doubt::Cause::loose);
  EXPECT_EQ(loose.doubts[0].first, 15U);
  EXPECT_GE(loose.doubts[0].second, 39U);
}

TEST(MapVerdict, NamesWhereTheSecondLapLiesInTheFreeSpaceOfTheFirst) {
  // Wheels that are believed, over a stretch on which the scans see only the ground, and that are 12 m off there.
  Beams beams;
  beams.range = 18;
  beams.columns = 300;
  Slam slam;
  Pose last = Pose::Identity(), found = Pose::Identity();
  for (int i = 0; i < 170; ++i) {
    const Pose truth = nudge(0, 0, 3.0 * i, 0, 0, 0) * translation_by({25, 0, 1.8}) * nudge(0, 0, 90, 0, 0, 0);
    const bool is_blind = i >= 60 && i < 90;
    const Pose slip = translation_by({is_blind ? 0.1 : 0, 0, 0});
    if (i > 0) slam.predict(found * last.inverse() * truth * slip, isotropic(1e-4, 1e-3));
    found = slam.track(cast(is_blind ? Solids{ring_road()[0]} : ring_road(), last = truth, i, beams)).T_world_sensor;
  }
  const SlamResult result = slam.finish();
  ASSERT_GT(gap_between(result.poses[10], result.poses[130]).translation, 1);
  EXPECT_FALSE(result.trusted());
  EXPECT_TRUE(std::any_of(result.doubts.begin(), result.doubts.end(), [](const Doubt& doubt) {
    return doubt.cause == Doubt::Cause::contradiction && doubt.first < 60 && doubt.second >= 90;
  }));
}

TEST(MapVerdict, NoLoopJoinsTheTwoFacesOfAThinWall) {
  Solids solids = {box_between({-9, -9, -1}, {40, 25, 0}), box_between({-9, -9, 2.6}, {40, 25, 3}),
                   box_between({2, 5.9, 0}, {26, 6.1, 3})};
  for (const double x : {-7, 35}) solids.push_back(box_between({x, -9, 0}, {x + 1, 25, 3}));
  for (const double y : {-8, 19}) solids.push_back(box_between({-9, y, 0}, {40, y + 1, 3}));
  for (int i = 0; i < 16; ++i) {
    const int row = i / 4;
    const Eigen::Vector3d foot = {3 + 7.0 * (i % 4) + row, 6.0 * row - 3, 0};
    solids.push_back(box_between(foot, foot + Eigen::Vector3d(0.6, 0.6, 3)));
  }
  OdometryOptions options;
  options.voxel_size = 0.3;
  Slam slam(options, translation_by({-2, 0, 1.5}));
  std::vector<Pose> truth;
  for (int i = 0; i < 152; ++i) {
    const double x = std::min({0.5 * i - 2, 30.0, 74 - 0.5 * i}), y = std::clamp(0.5 * i - 32, 0.0, 12.0);
    truth.push_back(translation_by({x, y, 1.5}) * nudge(2 * std::sin(i), 2 * std::cos(i), 0, 0, 0, 0));
    slam.track(cast(solids, truth.back(), i, {16, -15, 15, 450, 25}));
  }
  const SlamResult result = slam.finish();
  ASSERT_FALSE(result.loops.empty());
  for (const Loop& loop : result.loops)
    EXPECT_TRUE(is_near(loop.T_target_source, truth[loop.target].inverse() * truth[loop.source], 0.06, 0.3));
}

TEST(MapVerdict, APairThatAllItsScansDoNotBearOutLeavesTwoPieces) {
  const Pose step = translation_by({5, 0, 0});
  const std::vector<FoundPair> pairs = {{0, 1, step, 9}, {2, 3, step, 9}, {1, 2, step, 1}};
  const Placement placement = place_by_pairs(4, pairs, 10, 0.5, [&](const Union& joined) {
    if (joined.targets.size() == 1) return true;
    EXPECT_FALSE(joined.closes_a_triangle);
    EXPECT_TRUE(is_near(joined.poses[0].inverse() * joined.poses[3], step * step * step, 1e-9, 1e-9));
    return false;
  });
  EXPECT_THAT(placement.dropped, testing::ElementsAre(2));
  EXPECT_THAT(placement.pieces, testing::ElementsAre(testing::ElementsAre(0, 1), testing::ElementsAre(2, 3)));
}

}  // namespace
}  // namespace scanfactor::fixtures
