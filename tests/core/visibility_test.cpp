// The space that a scan saw through, and what the verdict makes of it.
#include "scanfactor/visibility.hpp"

#include "scan/pyramid.hpp"
#include "scanfactor/align.hpp"
#include "simulation/random.hpp"
#include "support/box_scenes.hpp"
#include "support/expectations.hpp"
#include "support/instruction_sets.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

using testing::ElementsAre;

TEST(RangeImage, TellsEmptyOccupiedAndHiddenPlacesAtAnyPoseOnEachInstructionSet) {
  const Pose sensor = translation_by({0, 0, 1.2}) * nudge(3, -2, 40, 0, 0, 0);
  const Cloud scan = cast(office(), sensor, 0);
  for (const Pose& T : {Pose::Identity(), Pose(translation_by({5e5, 4e6, 30}) * nudge(80, 10, 70, 0, 0, 0))}) {
    Cloud places;
    places.points = {{3, 0, 1.2}, {5.5, 0, 1.2}, {7, 0, 1.2}, {0, 0, 2.5}, {NAN, 0, 0}, {1e30, 0, 0}};
    for (const std::int64_t target : instruction_sets()) {
      const InstructionSet chosen(target);
      EXPECT_THAT(RangeImage(scan, T * sensor).classify(transformed(places, T).points),
                  ElementsAre(Visibility::empty, Visibility::occupied, Visibility::unseen, Visibility::unseen,
                              Visibility::unseen, Visibility::unseen));
    }
  }
}

TEST(RangeImage, NeverCallsASurfaceEmptyBetweenRingsAtEdgesOrWhereRaysGraze) {
  const Cloud surfaces = transformed(cast(country_road(), translation_by({3, 1, 1.8}), 1), translation_by({3, 1, 1.8}));
  const Pose sensor = translation_by({0, 0, 1.8}) * nudge(1, 2, 0, 0, 0, 0);
  for (const Beams& beams : {Beams{16, -15, 15, 1800}, Beams{64, -25, 3, 1000}, Beams{32, -25, 15, 200}}) {
    const auto seen = RangeImage(cast(country_road(), sensor, 0, beams), sensor, 0.1).classify(surfaces.points);
    EXPECT_EQ(std::count(seen.begin(), seen.end(), Visibility::empty), 0) << beams.rings;
    EXPECT_GT(std::count(seen.begin(), seen.end(), Visibility::occupied), 500) << beams.rings;
  }
}

TEST(RangeImage, SuitsAPlanarScannerAndACameraThatLooksAlongZ) {
  const Pose sensor = translation_by({0, 0, 0.3});
  EXPECT_THAT(RangeImage(cast(office(), sensor, 0, {1, 0, 0, 360}), sensor, 0.05)
                  .classify({{3, 0, 0.3}, {5.5, 0, 0.3}, {3, 0, 1}}),
              ElementsAre(Visibility::empty, Visibility::occupied, Visibility::unseen));
  Cloud wall;
  for (int x = -40; x <= 40; ++x) {
    for (int y = -30; y <= 30; ++y) wall.points.emplace_back(0.02 * x, 0.02 * y, 2);
  }
  EXPECT_THAT(
      RangeImage(wall).classify({{0, 0, 1}, {0, 0, 2}, {0, 0, 3}, {1, 0, 1}, {0, 0, -1}}),
      ElementsAre(Visibility::empty, Visibility::occupied, Visibility::unseen, Visibility::unseen, Visibility::unseen));
}

TEST(RangeImage, SeesNothingWithoutReturnsAndRefusesBadInput) {
  Cloud same;
  same.points.assign(100, {1, 2, 3});
  for (const Cloud& scan : {Cloud(), same})
    EXPECT_THAT(RangeImage(scan).classify({{0.1, 0.2, 0.3}}), ElementsAre(Visibility::unseen));
  EXPECT_TRUE(RangeImage(same).classify({}).empty());
  EXPECT_THAT([&] { RangeImage(same, Pose::Identity(), 0.0); }, is_refused_for("tolerance"));
  EXPECT_THAT([&] { RangeImage(same, Pose(2 * Eigen::Matrix4d::Identity())); }, is_refused_for("T_world_sensor"));
}

TEST(FreeSpace, OnlyOneScanInItsSensorsFrameHasAViewpoint) {
  const Pose sensor = translation_by({0, 0, 1.8});
  const Cloud scan = cast(ring_road(), translation_by({25, 0, 0}) * sensor, 0);
  Cloud map;
  for (int i = 0; i < 12; ++i) {
    const Pose T = nudge(0, 0, 30.0 * i, 0, 0, 0) * translation_by({25, 0, 1.8});
    for (const Eigen::Vector3d& point : cast(ring_road(), T, i).points)
      map.points.emplace_back(T * point - Eigen::Vector3d(25, 0, 1.8));
  }
  const auto views_of = [](const Cloud& cloud) { return Pyramid::of(Scan(cloud)).views().size(); };
  EXPECT_EQ(views_of(scan), 1U);
  EXPECT_EQ(views_of(map), 0U);
  EXPECT_EQ(views_of(transformed(scan, translation_by({5e5, 4e6, 0}))), 0U);
}

TEST(FreeSpace, RefusesAPlaceWhoseWallsFitButWhichHasOtherThingsWhereRaysPassed) {
  const auto scan_of = [](double turn, std::uint64_t seed) {
    return Scan(cast(yard_with_screens(turn), translation_by({0, 0, 1}), seed, {64, -9, 35, 600}), {0.25});
  };
  const Verdict same = judge(scan_of(0.3, 0), scan_of(0.3, 1), Pose::Identity());
  EXPECT_TRUE(same.trusted());
  EXPECT_LT(same.free_space_fraction, 0.005);

  const Verdict other = judge(scan_of(0.3, 0), scan_of(-0.3, 1), Pose::Identity());
  EXPECT_GT(other.fit, 0.5);
  EXPECT_GT(other.free_space_fraction, 0.25);
  EXPECT_EQ(other.status, Status::poor_fit);
}

TEST(FreeSpace, ALorryAndSnowDoNotSpoilARightPose) {
  const Pose before = translation_by({0, 0, 1.8}), after = translation_by({1, 0.2, 1.8}) * nudge(0, 0, 3, 0, 0, 0);
  Cloud snowy = cast(country_road(), after, 1);
  simulation::Random random(0);
  for (std::size_t i = 0; i < snowy.size(); i += 3)
    snowy.points[i] *= std::min(1.0, random.uniform(0.5, 5) / snowy.points[i].norm());
  const Cloud clear = cast(country_road(), before, 0);
  const Solids lorry = {box_between({4, 2.5, 0.3}, {16, 5, 4})};
  for (const Cloud& source : {snowy, cast(country_road() + lorry, after, 1)}) {
    const Alignment found = align(clear, source, before.inverse() * after);
    EXPECT_TRUE(found.trusted()) << to_string(found.status) << " " << found.free_space_fraction;
    EXPECT_TRUE(is_near(found.T_target_source, before.inverse() * after, 0.05, 0.2));
  }
}

TEST(FreeSpace, TheTwoFacesOfAWallDoNotMatch) {
  // Only the wall faces along y, and it is thinner than a voxel.
  const Solids solids = {box_between({-99, -99, -1}, {99, 99, 0}), box_between({-8, -0.02, 0}, {8, 0.02, 4}),
                         box_between({-15, -99, 0}, {-14, 99, 8}), box_between({14, -99, 0}, {15, 99, 8})};
  const auto scan_at = [&](double y) { return Scan(cast(solids, translation_by({0, y, 1.5}), 0), {0.25}); };
  EXPECT_TRUE(judge(scan_at(3), scan_at(4), translation_by({0, 1, 0})).trusted());
  EXPECT_FALSE(judge(scan_at(3), scan_at(-3), translation_by({0, -6, 0})).trusted());
  EXPECT_FALSE(align(scan_at(3), scan_at(-3), translation_by({0, -6, 0})).trusted());
}

TEST(FreeSpace, WallsThatAnAircraftCouldNotSeeDoNotCountAgainstATripodScan) {
  const Solids solids = ring_road();
  simulation::Random random(1);
  Cloud aerial;
  for (int i = 0; i < 60000; ++i) {
    const simulation::Ray ray = {
        {random.uniform(-15, 65), random.uniform(-40, 40), 80},
        Eigen::Vector3d(random.uniform(-0.15, 0.15), random.uniform(-0.15, 0.15), -1).normalized()};
    double range = HUGE_VAL;
    for (const simulation::Solid& solid : solids) range = std::min(range, solid.distance_along(ray));
    aerial.points.emplace_back(ray.origin + range * ray.direction + Eigen::Vector3d(1000, 0, 0));
  }
  const Pose tripod = translation_by({25, 0, 1.6}), truth = translation_by({1000, 0, 0}) * tripod;
  const Cloud station = cast(solids, tripod, 0, {120, -40, 50, 500, 30});
  const Alignment found = align(aerial, station, truth * nudge(0, 0, 1, 0.3, -0.2, 0.1));
  EXPECT_TRUE(found.trusted()) << to_string(found.status) << " " << found.fit;
  EXPECT_TRUE(is_near(found.T_target_source, truth, 0.1, 0.2));
  EXPECT_FALSE(judge(Scan(aerial), Scan(station), truth * nudge(0, 0, 0, 2, 1, 0)).trusted());
}

}  // namespace
}  // namespace scanfactor::fixtures
