// The verdict on a map as a whole.
#include "graph/mapping/doubts.hpp"
#include "graph/mapping/cycles.hpp"
#include "graph/mapping/submap_graph.hpp"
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

TEST(MapVerdict, FindsWhereASecondLapLiesInTheFreeSpaceOfTheFirst) {
  const auto doubts_after = [](double leap) {
    SubmapGraph graph(LoopGraph::Guesses::wild);
    for (int i = 0; i < 80; ++i) {
      const Pose truth = nudge(0, 0, 6.0 * i, 0, 0, 0) * translation_by({25, 0, 1.8}) * nudge(0, 0, 90, 0, 0, 0);
      // Odometry leaps halfway round, and is sure of it.
      const Pose found = translation_by({i < 30 ? 0 : leap, 0, 0}) * truth;
      const Cloud scan = voxel_filter(cast(ring_road(), truth, i, {32, -25, 15, 300, 18}), 0.2);
      graph.add({found, isotropic(1e-5, 1e-4), 0}, {{scan.points, found, 0.2, 8}});
    }
    const SubmapGraph::Result result = graph.finish();
    Refinement map;
    map.poses = result.poses;
    map.pieces = result.pieces;
    add_contradictions(result.placed, doubtful_fraction, map);
    return map.doubts;
  };
  EXPECT_TRUE(doubts_after(0).empty());
  const std::vector<Doubt> doubts = doubts_after(2);
  EXPECT_TRUE(std::any_of(doubts.begin(), doubts.end(),
                          [](const Doubt& doubt) { return doubt.first < 20 && doubt.second >= 60; }));
}

TEST(MapVerdict, RefineNamesTwoScansOfOnePieceThatContradictEachOther) {
  std::vector<Cloud> scans;
  for (const std::optional<double> turn : {std::optional(0.3), std::optional<double>(), std::optional(-0.3)})
    scans.push_back(cast(yard_with_screens(turn), translation_by({0, 0, 1}), scans.size(), {64, -9, 35, 600}));
  RefineOptions options;
  options.scan.voxel_size = 0.25;
  const Refinement result = refine(scans, std::vector<Pose>(3, Pose::Identity()), options);
  EXPECT_EQ(result.pieces.size(), 1U);
  EXPECT_FALSE(result.trusted());
  ASSERT_EQ(result.doubts.size(), 1U);
  EXPECT_EQ(result.doubts[0].cause, Doubt::Cause::contradiction);
  EXPECT_EQ(std::pair(result.doubts[0].first, result.doubts[0].second), std::pair(0UL, 2UL));
}

TEST(MapVerdict, ALongRefineHoldsAWeakScanBetweenItsNeighbours) {
  std::vector<Cloud> scans;
  std::vector<Pose> poses;
  const Solids kerbs = {country_road()[0], box_between({-99, 6, 0}, {199, 7, 2}),
                        box_between({-99, -7, 0}, {199, -6, 2})};
  Solids crates;
  for (int i = -3; i < 9; ++i) {
    const Eigen::Vector3d corner = {4.5 * i + std::sin(3 * i), i % 2 == 0 ? -5.0 : 3.0, 0};
    crates.push_back(box_between(corner, corner + Eigen::Vector3d(1, 2, 3)));
  }
  for (int i = 0; i < 52; ++i) {
    poses.push_back(translation_by({0.4 * i, 0, 1.8}));
    scans.push_back(cast(i == 20 ? kerbs : kerbs + crates, poses.back(), i, {32, -25, 15, 240, 40}));
  }
  const Refinement result = refine(scans, poses);
  EXPECT_TRUE(std::none_of(result.pairs.begin(), result.pairs.end(), [](const PairVerdict& pair) {
    return pair.source == 20 && pair.target == 19 && pair.trusted();
  }));
  EXPECT_TRUE(result.trusted());
}

TEST(MapVerdict, RefutedLoopsGiveWayToThoseThatTheyHadOutvoted) {
  LoopGraph graph(LoopGraph::Guesses::wild);
  const Matrix6 tight = isotropic(1e-3, 1e-2);
  for (int i = 0; i < 6; ++i) graph.add_node({translation_by({5.0 * i, 0, 0}), i / 3, 10}, tight, FreeAxes());
  for (std::size_t i = 0; i < 3; ++i) graph.add_loop({i, i + 3, translation_by({0, 4, 0}), tight});
  for (std::size_t i = 0; i < 2; ++i) graph.add_loop({i, i + 3, translation_by({0, 40, 0}), tight});
  ASSERT_THAT(graph.kept_loops(), testing::ElementsAre(true, true, true, false, false));
  graph.refute({0, 1}, true);
  EXPECT_THAT(graph.kept_loops(), testing::ElementsAre(false, false, false, true, true));
  graph.refute({0, 1}, true);
  EXPECT_EQ(graph.pieces().list().size(), 2U);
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
