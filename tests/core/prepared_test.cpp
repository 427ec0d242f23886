// Scans that are prepared once: what they show, and align(), judge() and overlap() on them.
#include <numeric>

#include "scanfactor/align.hpp"
#include "support/box_scenes.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor {
namespace {

using fixtures::is_near;
using fixtures::is_refused_for;
using fixtures::nudge;

AlignOptions with_method(Method method) {
  AlignOptions options;
  options.cost.method = method;
  return options;
}

TEST(PreparedScan, ShowsItsPointsNormalsAndCovariances) {
  const Eigen::Vector3d corner(539719, 4065740, 120), up = Eigen::Vector3d(0, -1, 2).normalized();
  Cloud slope;
  for (int x = 0; x < 20; ++x) {
    for (int y = 0; y < 20; ++y) slope.points.emplace_back(corner + Eigen::Vector3d(x, y, 0.5 * y));
  }
  const Scan scan(slope, {0.5});
  ASSERT_EQ(scan.points().size(), slope.size());
  for (const Eigen::Vector3d& point : slope.points) {
    const std::size_t i = scan.nearest(point).at(0);
    ASSERT_LT((scan.points()[i] - point).norm(), 1e-5);
    ASSERT_NEAR(std::abs(scan.normals().at(i).cast<double>().dot(up)), 1, 1e-5);
    ASSERT_NEAR(up.dot(scan.covariances().at(i).cast<double>() * up), 1e-3, 1e-5);
  }
}

TEST(PreparedScan, FindsTheNeighborsThatAFullSearchFinds) {
  const fixtures::ScanSet set = fixtures::small_set();
  const Scan scan(set.clouds[0]);
  for (std::size_t i = 0; i < set.clouds[1].size(); i += 499) {
    const Eigen::Vector3d query = set.clouds[1].points[i];
    const auto distance = [&](std::size_t point) { return (scan.points()[point] - query).norm(); };
    std::vector<std::size_t> all(scan.size());
    std::iota(all.begin(), all.end(), 0);
    std::sort(all.begin(), all.end(), [&](std::size_t a, std::size_t b) { return distance(a) < distance(b); });
    ASSERT_EQ(scan.nearest(query, 20), std::vector<std::size_t>(all.begin(), all.begin() + 20));
    ASSERT_EQ(scan.nearest(query, 20, (distance(all[6]) + distance(all[7])) / 2).size(), 7U);
  }
  EXPECT_EQ(scan.nearest({0, 0, 0}, 2 * scan.size()).size(), scan.size());
  EXPECT_TRUE(Scan(Cloud()).nearest({0, 0, 0}).empty());
  EXPECT_THAT([&] { scan.nearest({NAN, 0, 0}); }, is_refused_for("query"));
  EXPECT_THAT([&] { scan.nearest({0, 0, 0}, 1, NAN); }, is_refused_for("max_distance"));
}

TEST(PreparedScan, BuildsEachLevelOnceForAlignAndForCosts) {
  const fixtures::ScanSet set = fixtures::small_set();
  const Scan target(set.clouds[0], {0.5}), source(set.clouds[1], {0.5});
  const Scan coarse = target.level(2);
  EXPECT_EQ(coarse.spacing(), 2);
  EXPECT_LT(coarse.size(), target.size() / 2);
  const Pose truth = set.T_target_source(0, 1);
  const Solution rough = minimize(*make_cost(coarse, source.level(2)), truth * nudge(0, 0, 3, 1.5, 0, 0));
  EXPECT_TRUE(is_near(rough.T_target_source, truth, 0.3, 0.5));

  align(target, source);
  const std::size_t bytes = target.memory_bytes();
  align(target, source);
  EXPECT_EQ(target.memory_bytes(), bytes);
  EXPECT_GT(bytes, Scan(set.clouds[0], {0.5}).memory_bytes() + coarse.memory_bytes());
  EXPECT_THAT([&] { target.level(12); }, is_refused_for("level"));
}

class PreparedAlign : public testing::TestWithParam<Method> {};
INSTANTIATE_TEST_SUITE_P(Methods, PreparedAlign, testing::ValuesIn(fixtures::geometric_methods),
                         fixtures::name_of_method);

TEST_P(PreparedAlign, EndsWhereThePlainCallDoes) {
  const fixtures::ScanSet set = fixtures::small_set();
  AlignOptions options = with_method(GetParam());
  options.scan.voxel_size = 0.5;
  const Pose start = set.T_target_source(0, 1) * nudge(2, -2, 5, 0.8, -0.5, 0.2);
  const Alignment plain = align(set.clouds[0], set.clouds[1], start, options);
  const Alignment prepared =
      align(Scan(set.clouds[0], options.scan), Scan(set.clouds[1], options.scan), start, options);
  EXPECT_TRUE(prepared.trusted());
  EXPECT_TRUE(is_near(prepared.T_target_source, plain.T_target_source, 0.01, 0.03));
}

TEST(PreparedPair, AlignsAcrossVoxelSizesAndUnthinned) {
  const fixtures::ScanSet set = fixtures::simulated_set();
  const Pose truth = set.T_target_source(0, 1);
  for (const auto& [target, source] : {std::pair{0.15, 0.6}, {0.6, 0.15}, {0.0, 0.0}}) {
    const Alignment found =
        align(Scan(set.clouds[0], {target}), Scan(set.clouds[1], {source}), truth * nudge(0, 0, 5, 1, 0, 0));
    EXPECT_TRUE(found.trusted()) << target << " " << source;
    EXPECT_TRUE(is_near(found.T_target_source, truth, 0.03, 0.1)) << target << " " << source;
  }
}

TEST(PreparedPair, AlignsByFeaturesAndInContinuousTime) {
  SimulationOptions sensor;
  sensor.scene = Scene::room;
  sensor.scans = 32;
  sensor.rings = 32;
  const Simulator standing(sensor);
  const Alignment loam = align(Scan(extract_features(standing.scan(0))), Scan(extract_features(standing.scan(1))),
                               Pose::Identity(), with_method(Method::loam));
  EXPECT_TRUE(is_near(loam.T_target_source, standing.pose(0).inverse() * standing.pose(1), 0.02, 0.2));

  sensor.motion_distortion = true;
  const Simulator moving(sensor);
  const Pose begin = standing.pose(0).inverse() * moving.pose(30), end = standing.pose(0).inverse() * moving.pose(31);
  const Alignment sweep = align(Scan(standing.scan(0)), Scan(moving.scan(30)), begin, with_method(Method::ct_gicp));
  EXPECT_TRUE(sweep.trusted());
  EXPECT_TRUE(is_near(sweep.T_target_source, begin, 0.02, 0.3));
  EXPECT_TRUE(is_near(*sweep.T_target_end, end, 0.02, 0.3));
}

TEST(PreparedPair, NamesWhatIsMissing) {
  Cloud bare;
  bare.points = fixtures::small_set().clouds[0].points;
  const Scan scan(bare);
  const auto by = [&](Method method) {
    return [&, method] { align(scan, scan, Pose::Identity(), with_method(method)); };
  };
  EXPECT_THAT([&] { align(scan, Scan(Cloud())); }, is_refused_for("the source has no points"));
  EXPECT_THAT(by(Method::color_gicp), is_refused_for("intensities"));
  EXPECT_THAT(by(Method::ct_icp), is_refused_for("times"));
  EXPECT_THAT(by(Method::loam), is_refused_for("features"));
}

TEST(Judge, GivesAlignsVerdictAtItsPoseAndDoubtsAWrongOne) {
  const fixtures::ScanSet set = fixtures::small_set();
  const Scan target(set.clouds[0]), source(set.clouds[1]);
  const Alignment found = align(target, source);
  const Verdict again = judge(target, source, found.T_target_source);
  EXPECT_TRUE(again.trusted());
  EXPECT_NEAR(again.fit, found.fit, 1e-3);
  EXPECT_LT(fixtures::block_error(again.covariance, found.covariance), 1e-2);
  EXPECT_EQ(judge(target, source, found.T_target_source * nudge(0, 0, 0, 1, 1, 0)).status, Status::poor_fit);
  EXPECT_EQ(judge(target, source, translation_by({0, 0, 500})).status, Status::no_overlap);
}

TEST(Judge, CountsLockedAxesAndIntensitiesOnlyIfAskedTo) {
  SimulationOptions sensor;
  sensor.scene = Scene::corridor;
  sensor.scans = 2;
  const fixtures::ScanSet set = fixtures::simulated_set(sensor);
  const Scan target(set.clouds[0]), source(set.clouds[1]);
  const Pose truth = set.T_target_source(0, 1);
  AlignOptions locked;
  locked.lock.x = true;
  EXPECT_EQ(judge(target, source, truth).status, Status::degenerate);
  EXPECT_TRUE(judge(target, source, truth, locked).trusted());
  EXPECT_TRUE(judge(target, source, truth, with_method(Method::color_gicp)).trusted());
}

TEST(Overlap, IsTheShareOfTheSourceThatIsNearTheTarget) {
  Cloud strip;
  for (int x = 0; x < 100; ++x) {
    for (int y = 0; y < 10; ++y) strip.points.emplace_back(x + 1000.5, y + 0.5, 0.5);
  }
  const Scan scan(strip, {1});
  EXPECT_EQ(overlap(scan, scan, Pose::Identity()), 1);
  EXPECT_NEAR(overlap(scan, scan, translation_by({30, 0, 0}), 0.5), 0.7, 1e-12);
  EXPECT_NEAR(overlap(scan, scan, translation_by({30.5, 0, 0})), 0.72, 1e-12);
  EXPECT_EQ(overlap(scan, Scan(Cloud()), Pose::Identity()), 0);
}

TEST(UnthinnedScan, FitsNormalsAcrossTheScanLines) {
  // Along a line its points are 1 to 3 cm apart, which is about its noise.
  const Cloud cloud = fixtures::cast(fixtures::office(), translation_by({0, 0, 1.2}), 0, {16, -15, 15, 2000});
  const Scan scan(cloud, {0});
  ASSERT_EQ(scan.size(), cloud.size());
  double on_wall = 0, right = 0;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const Eigen::Vector3d& point = scan.points()[i];
    if (std::abs(point.x()) < 5.4 || std::abs(point.y()) > 2 || std::abs(point.z()) > 0.8) continue;
    ++on_wall;
    right += std::abs(scan.normals()[i].x()) > std::cos(10 * degree) ? 1 : 0;
  }
  EXPECT_GT(right / on_wall, 0.98);
}

}  // namespace
}  // namespace scanfactor
