#include <Eigen/Cholesky>

#include "sequences.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor {
namespace {

using fixtures::is_trusted_near;
using fixtures::nudge;
using fixtures::refuses;
using fixtures::sequence;

/// A scene's map in UTM coordinates, from other scans than those that are looked for in it.
struct Survey {
  Survey(Scene scene, int scans, double step) {
    SimulationOptions options = sequence(scene, scans);
    options.step = step;
    options.seed = 1;
    const Simulator simulator(options);
    for (std::size_t i = 0; i < simulator.size(); ++i) {
      const Cloud scan = transformed(simulator.scan(i), pose(simulator, i));
      map.points.insert(map.points.end(), scan.points.begin(), scan.points.end());
    }
  }

  static Pose pose(const Simulator& simulator, std::size_t i) {
    return translation_by({539719.26, 4065740.41, 120}) * nudge(0, 0, 25, 0, 0, 0) * simulator.pose(i);
  }

  Cloud map;
};

void expect_found_from_all_sides(const Survey& survey, const Simulator& simulator, std::size_t i) {
  const Pose truth = Survey::pose(simulator, i);
  const Cloud scan = simulator.scan(i);
  std::vector<Pose> offsets = {translation_by({0, 0, 2}) * nudge(20, 0, 0, 0, 0, 0), nudge(0, -20, 0, 1.4, 1.4, 0)};
  for (int k = 0; k < 5; ++k) {
    offsets.push_back(translation_by({2 * std::cos(1.3 * k), 2 * std::sin(1.3 * k), 0}) *
                      nudge(0, 0, k % 2 == 0 ? 20 : -20, 0, 0, 0));
  }
  for (const Pose& offset : offsets) {
    EXPECT_TRUE(is_trusted_near(Localizer(survey.map, truth * offset).track(scan), truth, 0.03, 0.2))
        << offset.translation().transpose();
  }
}

TEST(Localizer, FindsTheFirstScanInAStreet) {
  expect_found_from_all_sides(Survey(Scene::street, 8, 5), Simulator(sequence(Scene::street, 10)), 9);
}

TEST(Localizer, FindsTheFirstScanInARoom) {
  expect_found_from_all_sides(Survey(Scene::room, 8, 1.5), Simulator(sequence(Scene::room, 10)), 9);
}

TEST(Localizer, KeepsALockedAxisWhateverIsPredicted) {
  const Simulator simulator(sequence(Scene::street, 10));
  const Pose truth = Survey::pose(simulator, 9);
  LocalizerOptions options;
  options.lock.z = true;
  Localizer localizer(Survey(Scene::street, 8, 5).map, truth, options);
  localizer.predict(translation_by({0.5, 0, -1.5}) * truth);
  EXPECT_TRUE(is_trusted_near(localizer.track(simulator.scan(9)), truth, 0.03, 0.2));
}

TEST(Localizer, FindsAnUnknownHeadingIfAskedTo) {
  const Simulator simulator(sequence(Scene::street, 10));
  const Pose truth = Survey::pose(simulator, 9);
  LocalizerOptions options;
  options.search_angle = pi;
  Localizer localizer(Survey(Scene::street, 8, 5).map, truth * nudge(0, 0, 140, 0.5, 0, 0), options);
  EXPECT_TRUE(is_trusted_near(localizer.track(simulator.scan(9)), truth, 0.03, 0.2));
}

TEST(Localizer, TracksADistortedDriveFartherThanItsRange) {
  const Simulator simulator(sequence(Scene::street, 90, true));
  Localizer localizer(Survey(Scene::street, 32, 5).map, Survey::pose(simulator, 0) * nudge(0, 0, 15, 1.5, -1, 0));
  for (std::size_t i = 0; i < simulator.size(); ++i) {
    const ScanPose pose = localizer.track(simulator.scan(i));
    ASSERT_TRUE(is_trusted_near(pose, Survey::pose(simulator, i), 0.05, 0.2)) << i;
    ASSERT_EQ(pose.covariance.llt().info(), Eigen::Success);
    ASSERT_LT(pose.covariance.trace(), 0.05 * 0.05);
  }
}

TEST(Localizer, CatchesASensorAtFullSpeed) {
  const Simulator simulator(sequence(Scene::street, 68, true));
  Localizer localizer(Survey(Scene::street, 24, 5).map, Survey::pose(simulator, 60) * nudge(0, 0, 15, 1.5, -1, 0));
  for (std::size_t i = 60; i < simulator.size(); ++i) {
    const ScanPose pose = localizer.track(simulator.scan(i));
    ASSERT_TRUE(is_trusted_near(pose, Survey::pose(simulator, i), 0.05, 0.2)) << i;
  }
}

TEST(Localizer, RecoversAfterBadScansThatHidAStop) {
  const Simulator simulator(sequence(Scene::street, 8));
  const Cloud elsewhere = Simulator(sequence(Scene::room, 1)).scan(0);
  Localizer localizer(Survey(Scene::street, 8, 5).map, Survey::pose(simulator, 0));
  for (std::size_t i = 0; i < 4; ++i) localizer.track(simulator.scan(i));
  for (const Cloud& bad : {elsewhere, Cloud(), elsewhere, Cloud()}) {
    const ScanPose pose = localizer.track(bad);
    EXPECT_FALSE(pose.trusted() || pose.matched);
  }
  for (std::size_t i = 5; i < simulator.size(); ++i) {
    EXPECT_TRUE(is_trusted_near(localizer.track(simulator.scan(i)), Survey::pose(simulator, i), 0.03, 0.2)) << i;
  }
}

TEST(Localizer, SuitsItsVoxelsToASparseMap) {
  const Simulator simulator(sequence(Scene::room, 1));
  const Pose truth = Survey::pose(simulator, 0);
  Localizer localizer(voxel_filter(Survey(Scene::room, 8, 1.5).map, 0.4), truth * nudge(0, 0, 10, 0.5, 0, 0));
  const ScanPose pose = localizer.track(simulator.scan(0));
  EXPECT_GT(pose.voxel_size, Odometry().track(simulator.scan(0)).voxel_size);
  EXPECT_TRUE(is_trusted_near(pose, truth, 0.05, 0.5));
}

TEST(Localizer, TrustsNothingOutsideItsMap) {
  const Survey survey(Scene::street, 8, 5);
  const Simulator simulator(sequence(Scene::street, 300));
  EXPECT_EQ(Localizer(survey.map, Pose::Identity()).track(simulator.scan(0)).status, Status::no_overlap);
  for (const int i : {100, 150, 200, 250}) {
    const ScanPose pose = Localizer(survey.map, Survey::pose(simulator, 9)).track(simulator.scan(i));
    EXPECT_FALSE(pose.trusted()) << i << ": fit " << pose.fit;
  }
}

TEST(Localizer, RefusesBadInputByName) {
  Cloud map;
  map.points = {{1, 2, 3}};
  LocalizerOptions negative, in_degrees;
  negative.search_radius = -1;
  in_degrees.search_angle = 20;
  EXPECT_THAT([&] { Localizer(Cloud(), Pose::Identity()); }, refuses("map"));
  EXPECT_THAT([&] { Localizer(map, Pose::Identity(), negative); }, refuses("search_radius"));
  EXPECT_THAT([&] { Localizer(map, Pose::Identity(), in_degrees); }, refuses("search_angle"));
}

LocalizerOptions anywhere() {
  LocalizerOptions options;
  options.anywhere = true;
  return options;
}

TEST(Localizer, WakesAnywhereAndIsFoundAgainAfterItIsCarriedAway) {
  const Survey survey(Scene::street, 70, 6);
  const Simulator drive(sequence(Scene::street, 200));
  Localizer localizer(survey.map, Pose::Identity(), anywhere());
  for (const int i : {160, 161, 162, 163, 31, 32, 33}) {
    const ScanPose pose = localizer.track(drive.scan(i));
    EXPECT_TRUE(is_trusted_near(pose, Survey::pose(drive, i), 0.05, 0.2)) << i;
    EXPECT_EQ(pose.segment, i < 100 ? 1 : 0);
  }
  EXPECT_FALSE(localizer.track(Simulator(sequence(Scene::street, 900)).scan(800)).matched);
}

TEST(Localizer, TrustsNoPoseInAMapThatHasThePlaceTwice) {
  Cloud map = Survey(Scene::street, 8, 5).map;
  const Cloud copy = transformed(map, translation_by({0, 500, 0}));
  map.points.insert(map.points.end(), copy.points.begin(), copy.points.end());
  Localizer localizer(map, Pose::Identity(), anywhere());
  const Simulator drive(sequence(Scene::street, 12));
  for (const int i : {9, 10, 11}) EXPECT_EQ(localizer.track(drive.scan(i)).status, Status::ambiguous) << i;
}

}  // namespace
}  // namespace scanfactor
