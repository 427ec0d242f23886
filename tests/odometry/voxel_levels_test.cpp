#include "map/voxel_levels.hpp"

#include <map>
#include <set>

#include "cloud/thinning.hpp"
#include "common/simd/convert.hpp"
#include "cost/lidar/map_cost.hpp"
#include "sequences.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor {
namespace {

constexpr double map_spacing = 0.5;

ScanData street_scan() {
  const Cloud scan = Simulator(fixtures::sequence(Scene::street, 1)).scan(0);
  return {thinned(scan, map_spacing, {}), Eigen::Vector3d::Zero(), map_spacing, 10};
}

/// Whether each brick lists just the numbered cells that lie in it.
void expect_bricks_match_cells(const VoxelBricks& voxels) {
  std::map<std::array<float, 3>, std::int32_t> numbers;
  for (std::size_t i = 1; i <= voxels.size(); ++i)
    numbers[{voxels.cells()[i].x, voxels.cells()[i].y, voxels.cells()[i].z}] = static_cast<std::int32_t>(i);
  ASSERT_EQ(numbers.size(), voxels.size());
  constexpr int side = VoxelBricks::side;
  std::set<std::int32_t> listed;
  for (std::size_t i = VoxelBricks::volume; i < voxels.numbers().size(); ++i) {
    const Row& brick = voxels.bricks().cells()[i / VoxelBricks::volume];
    const auto at = [](float first, std::size_t k) { return VoxelBricks::step * first + static_cast<float>(k % side); };
    const auto found = numbers.find({at(brick.x, i), at(brick.y, i / side), at(brick.z, i / side / side)});
    ASSERT_EQ(voxels.numbers()[i], found == numbers.end() ? VoxelTable::none : found->second);
    if (found != numbers.end()) listed.insert(found->second);
  }
  EXPECT_EQ(listed.size(), voxels.size());
}

TEST(VoxelBricks, FindsTheCellsThatWereInsertedAndNoOthers) {
  std::vector<Row> points;
  for (int i = 0; i < 203; ++i) {
    const Eigen::Vector3i cell(i % 7 - 3, i / 7 % 5 - 2, i / 35 - 3);
    points.push_back(to_row(cell.cast<double>() * map_spacing));
  }
  VoxelBricks voxels(map_spacing);
  std::vector<std::int32_t> expected(points.size(), VoxelTable::none);
  for (std::size_t i = 0; i < points.size(); i += 2) expected[i] = voxels.insert(voxels.cell_of(points[i]));
  EXPECT_EQ(voxels.find_cells_of(points), expected);
  EXPECT_TRUE(voxels.find_cells_of({}).empty());
}

TEST(VoxelBricks, NumbersCellsAsATableDoesAndListsThemInEveryBrickThatHoldsThem) {
  VoxelBricks voxels(map_spacing);
  VoxelTable table(map_spacing);
  const ScanData scan = street_scan();
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const Row cell = table.cell_of(scan.tree().points()[i]);
    ASSERT_EQ(voxels.insert(cell), table.insert(cell));
  }
  expect_bricks_match_cells(voxels);

  std::vector<std::int32_t> every_third(voxels.size() + 1);
  for (std::size_t i = 3; i < every_third.size(); i += 3) every_third[i] = static_cast<std::int32_t>(i / 3);
  const VoxelBricks kept = voxels.renumbered(every_third, {2, -5, 1});
  EXPECT_EQ(kept.size(), voxels.size() / 3);
  expect_bricks_match_cells(kept);
}

TEST(VoxelLevels, HoldsTheMeanAndSpreadOfAVoxelsPoints) {
  Cloud cloud;
  cloud.points = {{0.1, 0.2, -0.3}, {-0.4, 0.1, 0.2}, {0.3, -0.2, 0.1}, {0.2, 0.4, 0.4}};
  VoxelLevels map(map_spacing);
  map.add(ScanData(cloud, Eigen::Vector3d::Zero(), map_spacing, 3), Pose::Identity());

  const Eigen::Vector3d mean(0.05, 0.125, 0.1);
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (const Eigen::Vector3d& point : cloud.points) spread += (point - mean) * (point - mean).transpose() / 4;
  ASSERT_EQ(map.level(1).table.size(), 1U);
  EXPECT_LT((to_vector(map.level(1).means[1]) - mean).norm(), 1e-6);
  EXPECT_LT((to_matrix(map.level(1).shapes[1]) - spread).norm(), 1e-6);
}

TEST(VoxelLevels, LeavesOtherVoxelsAloneWhenAScanIsAdded) {
  const ScanData scan = street_scan();
  VoxelLevels map(map_spacing);
  map.add(scan, Pose::Identity());
  const std::vector<Row> before = map.level(0).means;
  map.add(scan, translation_by({0, 0, 100}));
  ASSERT_GT(map.level(0).means.size(), before.size());
  for (std::size_t i = 0; i < before.size(); ++i) ASSERT_EQ(to_vector(map.level(0).means[i]), to_vector(before[i]));
}

TEST(VoxelLevels, StaysTheSameSizeOverALongWay) {
  const ScanData scan = street_scan();
  VoxelLevels map(map_spacing);
  std::size_t early_bytes = 0;
  for (int step = 0; step < 100; ++step) {
    const Eigen::Vector3d position(16 * step, 0, 0);
    map.add(scan, translation_by(position));
    map.keep_around(position, 60);
    // As the last step lies among the bricks, which repeat at every third.
    if (step == 12) early_bytes = map.memory_bytes();
  }
  EXPECT_EQ(map.memory_bytes(), early_bytes);
}

TEST(VoxelLevels, MatchesAlikeAfterItsOriginHasMoved) {
  const ScanData scan = street_scan();
  const Pose T_utm_scan = translation_by({539719.26, 4065740.41, 120});
  VoxelLevels map(map_spacing);
  map.add(scan, T_utm_scan);
  const Pose T = T_utm_scan * fixtures::nudge(0.1, 0, 0.2, 0.03, 0.02, 0.01);
  const auto cost_at = [&](int level) { return make_map_cost(map, level, scan)->linearize(T).cost; };
  const double fine = cost_at(0), coarse = cost_at(3);
  map.keep_around(T_utm_scan * Eigen::Vector3d(37, -21, 5), 500);
  EXPECT_NEAR(cost_at(0), fine, 1e-3 * std::abs(fine));
  EXPECT_NEAR(cost_at(3), coarse, 1e-3 * std::abs(coarse));
}

TEST(VoxelLevels, KeepsEachLevelsWeightAndMomentsWhenItIsResized) {
  VoxelLevels map(map_spacing);
  map.add(street_scan(), Pose::Identity());
  // The weight, the first moment of x, and the second: of the normals at the finest level, and else of the points.
  const auto moments = [](const VoxelLevels& of, int number) {
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    for (std::size_t i = 1; i < of.level(number).means.size(); ++i) {
      const Row& mean = of.level(number).means[i];
      sum += mean.w *
             Eigen::Vector3d(1, mean.x, of.level(number).shapes[i].diagonal.x + (number > 0 ? mean.x * mean.x : 0));
    }
    return sum;
  };
  for (const double ratio : {0.4, 1.7}) {
    VoxelLevels resized = map;
    resized.resize(ratio * map_spacing);
    EXPECT_EQ(resized.spacing(), ratio * map_spacing);
    EXPECT_EQ(resized.level(0).table.size() < map.level(0).table.size() * 2 / 3, ratio > 1);
    for (const int number : {0, 1}) EXPECT_TRUE(moments(resized, number).isApprox(moments(map, number), 1e-5)) << ratio;
  }
}

TEST(MapCost, HasTheGradientOfItsValue) {
  const ScanData scan = street_scan();
  const Pose T_world_scan = fixtures::nudge(10, -5, 70, 3, 2, 1);
  VoxelLevels map(map_spacing);
  map.add(scan, T_world_scan);
  const Pose T = T_world_scan * fixtures::nudge(0.02, 0.03, 0.05, 0.02, -0.02, 0.01);
  for (const int level : {0, 2}) {
    const auto cost = make_map_cost(map, level, scan);
    Matches matches;
    const Vector6 gradient = cost->linearize(T, matches).g;
    Vector6 numeric;
    for (int k = 0; k < 6; ++k) {
      const Vector6 step = (k < 3 ? 3e-5 : 5e-4) * Vector6::Unit(k);
      const auto at = [&](double side) { return cost->linearize(T * se3_exp(side * step), matches).cost; };
      numeric[k] = (at(1) - at(-1)) / (2 * step[k]);
    }
    EXPECT_LT((numeric - gradient).head<3>().norm(), 0.01 * gradient.head<3>().norm()) << level;
    EXPECT_LT((numeric - gradient).tail<3>().norm(), 0.01 * gradient.tail<3>().norm()) << level;
  }
}

}  // namespace
}  // namespace scanfactor
