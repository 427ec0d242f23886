#include "scanfactor/graph/refine.hpp"

#include "graph/mapping/cycles.hpp"
#include "scanfactor/simulation.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

using testing::ElementsAre;

class Refine : public testing::TestWithParam<Optimizer> {
 protected:
  Refine() { options.optimizer = GetParam(); }

  void expect_right(const Refinement& found, const std::vector<std::size_t>& scans, double length = 0.02) const {
    for (const std::size_t i : scans)
      EXPECT_TRUE(is_near(found.poses[i], set.poses[i], length, 10 * length)) << "scan " << i;
  }

  ScanSet set = small_set(Scene::street, 5);
  std::vector<Pose> initial = disturbed(set.poses, 0.1, 1);
  RefineOptions options;
};

INSTANTIATE_TEST_SUITE_P(, Refine, testing::Values(Optimizer::lm, Optimizer::isam2),
                         [](const auto& test) { return test.param == Optimizer::lm ? "lm" : "isam2"; });

TEST_P(Refine, FindsThePosesWithEachMethod) {
  for (const Method method : geometric_methods) {
    SCOPED_TRACE(entry_of(method).name);
    options.cost.method = method;
    const Refinement found = refine(set.clouds, initial, options);
    EXPECT_TRUE(found.trusted());
    EXPECT_EQ(found.pairs.size(), 10);
    EXPECT_TRUE(is_near(found.poses[0], initial[0], 1e-12, 1e-12));
    expect_right(found, {1, 2, 3, 4}, method == Method::icp ? 0.1 : 0.02);
  }
}

TEST_P(Refine, KeepsToAWindowInUtmWithFreshMatches) {
  const Pose utm = translation_by({539719.26, 4065740.41, 120});
  for (std::size_t i = 0; i < initial.size(); ++i) {
    initial[i] = utm * initial[i];
    set.poses[i] = utm * set.poses[i];
  }
  options.window = 2;
  options.solver.matches.hold_through_trials = false;
  const Refinement found = refine(set.clouds, initial, options);
  EXPECT_TRUE(found.trusted());
  EXPECT_EQ(found.pairs.size(), 7);
  expect_right(found, {0, 1, 2, 3, 4});
}

TEST_P(Refine, KeepsLockedAxes) {
  for (std::size_t i = 0; i < initial.size(); ++i) {
    initial[i].translation().z() = set.poses[i].translation().z() + 0.01 * static_cast<double>(i);
  }
  options.lock.z = true;
  const Refinement found = refine(set.clouds, initial, options);
  for (std::size_t i = 0; i < initial.size(); ++i) {
    EXPECT_NEAR(found.poses[i].translation().z(), initial[i].translation().z(), 1e-9) << i;
    EXPECT_LT((found.poses[i].translation() - set.poses[i].translation()).head<2>().norm(), 0.02) << i;
  }
}

TEST_P(Refine, GivesTheSameBitsAtAnyThreadCount) {
  const Refinement together = refine(set.clouds, initial, options);
  options.threads = 1;
  const Refinement alone = refine(set.clouds, initial, options);
  for (std::size_t i = 0; i < initial.size(); ++i) EXPECT_EQ(alone.poses[i].matrix(), together.poses[i].matrix());
}

TEST_P(Refine, AScanOfAnotherPlaceIsNamedAndBendsNothing) {
  SimulationOptions sensor;
  sensor.rings = 32;
  sensor.step = 20;
  sensor.scans = 16;
  set.clouds[2] = Simulator(sensor).scan(15);
  const Refinement found = refine(set.clouds, initial, options);
  EXPECT_FALSE(found.trusted());
  EXPECT_THAT(found.pieces, ElementsAre(ElementsAre(0, 1, 3, 4), ElementsAre(2)));
  for (const PairVerdict& pair : found.pairs) EXPECT_EQ(pair.trusted(), pair.target != 2 && pair.source != 2);
  expect_right(found, {1, 3, 4});
  EXPECT_TRUE(is_near(found.poses[2], initial[2], 1e-9, 1e-9));
}

TEST_P(Refine, AGraphInTwoPiecesIsSolvedPieceByPiece) {
  for (const std::size_t i : {3, 4}) initial[i] = translation_by({1000, 0, 0}) * initial[i];
  const Refinement found = refine(set.clouds, initial, options);
  EXPECT_THAT(found.pieces, ElementsAre(ElementsAre(0, 1, 2), ElementsAre(3, 4)));
  expect_right(found, {1, 2});
  EXPECT_TRUE(is_near(found.poses[3], initial[3], 1e-9, 1e-9));
  EXPECT_TRUE(is_near(found.poses[3].inverse() * found.poses[4], set.T_target_source(3, 4), 0.02, 0.1));
}

TEST_P(Refine, ACorridorKeepsItsInitialPlacesAlongTheAxis) {
  set = small_set(Scene::corridor, 4);
  initial = disturbed(set.poses, 0.03, 1);
  const Refinement found = refine(set.clouds, initial, options);
  EXPECT_FALSE(found.trusted());
  for (const PairVerdict& pair : found.pairs) EXPECT_EQ(pair.status, Status::degenerate);
  for (std::size_t i = 1; i < initial.size(); ++i) {
    Pose expected = set.poses[i];
    expected.translation().x() = initial[i].translation().x();
    EXPECT_TRUE(is_near(found.poses[i], expected, 0.02, 0.2)) << "scan " << i;
  }
}

TEST_P(Refine, ReportsItsIterations) {
  std::vector<Iteration> seen;
  options.solver.on_iteration = [&](const Iteration& iteration) { seen.push_back(iteration); };
  const Refinement found = refine(set.clouds, initial, options);
  ASSERT_GT(seen.size(), found.scale.levels);
  EXPECT_EQ(seen.back().counts.linearizations, found.counts.linearizations);
  EXPECT_EQ(seen.back().counts.match_updates, found.counts.match_updates);
  EXPECT_GT(seen.back().cost, 0);
}

TEST_P(Refine, NamesWhatIsWrongWithItsArguments) {
  const auto run = [&] { refine(set.clouds, initial, options); };
  EXPECT_TRUE(refine({set.clouds[0]}, {initial[0]}, options).trusted());
  initial[3].linear() *= 2;
  EXPECT_THAT(run, is_refused_for("initial pose 3"));
  initial[3] = set.poses[3];
  set.clouds[1] = Cloud();
  EXPECT_THAT(run, is_refused_for("scan 1 has no points"));
  initial.pop_back();
  EXPECT_THAT(run, is_refused_for("5 scans but 4 initial poses"));
}

TEST(RefinePrepared, EndsWhereThePlainCallDoes) {
  const fixtures::ScanSet set = fixtures::small_set(Scene::street, 4);
  const std::vector<Pose> initial = disturbed(set.poses, 0.05);
  RefineOptions options;
  options.scan.voxel_size = 0.5;
  std::vector<Scan> scans;
  scans.reserve(set.clouds.size());
  for (const Cloud& cloud : set.clouds) scans.emplace_back(cloud, options.scan);
  for (const Method method : {Method::gicp, Method::ct_gicp}) {
    options.cost.method = method;
    const Refinement plain = refine(set.clouds, initial, options), prepared = refine(scans, initial, options);
    EXPECT_TRUE(prepared.trusted());
    for (std::size_t i = 0; i < scans.size(); ++i)
      EXPECT_TRUE(fixtures::is_near(prepared.poses[i], plain.poses[i], 0.01, 0.03));
  }
}

TEST(RefineGlobally, AssemblesScansInNoOrderAndNamesAStranger) {
  const ScanSet street = small_set(Scene::street, 13);
  const std::vector<std::size_t> order = {6, 0, 12, 3, 9};
  std::vector<Cloud> clouds;
  std::vector<Pose> frames;
  for (const std::size_t i : order) {
    const auto k = static_cast<double>(i);
    frames.push_back(nudge(13 * k, 50 - 7 * k, 9 * k, 20 * k, -100, k));
    clouds.push_back(transformed(street.clouds[i], frames.back()));
  }
  clouds.push_back(Simulator({Scene::street, 400, 32, 360}).scan(399));
  const Refinement found = refine_globally(clouds);
  ASSERT_THAT(found.pieces, ElementsAre(ElementsAre(0, 1, 2, 3, 4), ElementsAre(5)));
  EXPECT_TRUE(is_near(found.poses[0], Pose::Identity(), 1e-9, 1e-6));
  for (std::size_t i = 1; i < order.size(); ++i) {
    EXPECT_TRUE(
        is_near(frames[0].inverse() * found.poses[i] * frames[i], street.T_target_source(6, order[i]), 0.03, 0.1))
        << i;
  }
}

TEST(RefineGlobally, DropsAPairThatDisagreesRoundACycleHoweverStrongItIs) {
  const auto pose = [](std::size_t i) {
    return nudge(0, 0, 40.0 * static_cast<double>(i), static_cast<double>(3 * i), 1, 0);
  };
  std::vector<FoundPair> pairs = {{1, 4, nudge(0, 0, 90, 0, 0, 0), 1000}};
  for (std::size_t i = 0; i < 6; ++i) {
    for (std::size_t j = i + 1; j < std::min<std::size_t>(i + 3, 6); ++j)
      pairs.push_back({i, j, pose(i).inverse() * pose(j), 10});
  }
  const Placement placement = place_by_pairs(7, pairs, 10, 0.5);
  EXPECT_THAT(placement.dropped, ElementsAre(0));
  EXPECT_EQ(placement.pieces.size(), 2);
  EXPECT_TRUE(is_near(placement.poses[5], pose(0).inverse() * pose(5), 1e-9, 1e-6));
}

}  // namespace
}  // namespace scanfactor::fixtures
