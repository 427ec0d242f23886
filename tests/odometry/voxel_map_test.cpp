#include "scanfactor/voxel_map.hpp"

#include "sequences.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor {
namespace {

using fixtures::nudge;
using fixtures::refuses;

/// Ten by ten points, one in each voxel of side 1.
Scan tile() {
  Cloud cloud;
  for (int x = 1; x <= 10; ++x) {
    for (int y = 1; y <= 10; ++y) cloud.points.emplace_back(x, y, 0);
  }
  return Scan(cloud, {0.5});
}

TEST(VoxelMap, GivesBackWhatWasInsertedAtItsPose) {
  const Pose T_utm_tile = translation_by({539719.25, 4065740.5, 120}) * nudge(90, 0, 0, 0, 0, 0);
  VoxelMap map(1);
  map.insert(tile(), T_utm_tile);
  map.insert(tile(), T_utm_tile * translation_by({0, 0, 0.2}));
  const Scan points = map.scan();
  ASSERT_EQ(map.size(), 100U);
  ASSERT_EQ(points.size(), 100U);
  const Eigen::Vector3d between = T_utm_tile * Eigen::Vector3d(3, 4, 0.1);
  const std::size_t i = points.nearest(between).at(0);
  EXPECT_LT((points.points()[i] - between).norm(), 1e-3);
  EXPECT_NEAR(std::abs(points.normals()[i].y()), 1, 1e-5);
}

TEST(VoxelMap, ForgetsByDistanceAndByAge) {
  VoxelMap map(1);
  for (const double x : {0, 100, 200, 0}) map.insert(tile(), translation_by({x, 0, 0}));
  const Scan before = map.scan();
  VoxelMap by_age = map;
  by_age.forget_older_than(2);
  map.forget_beyond({150, 0, 0}, 70);

  const auto has = [](const VoxelMap& left, double x) { return !left.scan().nearest({x + 5, 5, 0}, 1, 1).empty(); };
  EXPECT_TRUE(has(by_age, 0) && !has(by_age, 100) && has(by_age, 200));
  EXPECT_TRUE(!has(map, 0) && has(map, 100) && has(map, 200));
  EXPECT_EQ(map.size(), 200U);
  EXPECT_EQ(before.size(), 300U);
  map.forget_older_than(0);
  EXPECT_EQ(map.scan().size(), 0U);
}

class VoxelMapAsTarget : public testing::TestWithParam<Method> {};
INSTANTIATE_TEST_SUITE_P(Methods, VoxelMapAsTarget, testing::ValuesIn(fixtures::geometric_methods),
                         fixtures::name_of_method);

TEST_P(VoxelMapAsTarget, PlacesANewScan) {
  const Simulator street(fixtures::sequence(Scene::street, 5));
  VoxelMap map(0.5);
  for (std::size_t i = 0; i < 4; ++i) map.insert(Scan(street.scan(i), {0.5}), street.pose(i));
  AlignOptions options;
  options.cost.method = GetParam();
  const Scan next(street.scan(4), {0.5});
  const Alignment found = align(map.scan(), next, street.pose(3), options);
  EXPECT_TRUE(found.trusted());
  EXPECT_TRUE(fixtures::is_near(found.T_target_source, street.pose(4), 0.05, 0.2));
  const auto cost = make_cost(map.scan(), next, options.cost);
  EXPECT_LT(cost->linearize(street.pose(4)).cost, cost->linearize(street.pose(4) * nudge(0, 0, 0, 0.2, 0.2, 0)).cost);
}

TEST(VoxelMap, RefusesBadInputByName) {
  Pose scaled = Pose::Identity();
  scaled.linear() *= 2;
  EXPECT_THAT([] { VoxelMap{0}; }, refuses("voxel_size"));
  EXPECT_THAT([&] { VoxelMap(1).insert(tile(), scaled); }, refuses("T_world_scan"));
  EXPECT_THAT([] { VoxelMap(1).forget_beyond({NAN, 0, 0}, 1); }, refuses("center"));
  EXPECT_THAT([] { VoxelMap(1).forget_beyond({0, 0, 0}, -1); }, refuses("radius"));
}

}  // namespace
}  // namespace scanfactor
