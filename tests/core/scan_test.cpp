#include <map>
#include <random>

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "support/expectations.hpp"
#include "support/instruction_sets.hpp"
#include "support/reference_search.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

/// Clumps, a line, duplicates and a far point.
Cloud awkward_cloud(std::size_t size, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  Cloud cloud;
  while (cloud.size() < size) {
    const Eigen::Vector3d noise{normal(random), normal(random), normal(random)};
    const std::array<Eigen::Vector3d, 4> kinds = {noise, 0.01 * noise, {noise.x(), 1, 1}, {2, 2, 2}};
    cloud.points.push_back(cloud.size() == 20 ? Eigen::Vector3d(1e9, 0, 0) : kinds[random() % kinds.size()]);
  }
  return cloud;
}

TEST(KdTree, FindsTheNearestPointAtAnySize) {
  const ScanData queries(awkward_cloud(300, 1), {0, 0, 0}, 1, 10);
  const Pose T = nudge(10, 20, 30, 0.1, 0, 0);
  for (const std::size_t size : {1, 7, 16, 17, 33, 5000}) {
    for (const std::int64_t target : instruction_sets()) {
      const InstructionSet chosen(target);
      const ScanData scan(awkward_cloud(size, 2), {0, 0, 0}, 1, 10);
      const ReferenceTree oracle(points_of(scan));
      const std::vector<std::int32_t> found = find_nearest(scan.tree(), queries.tree().columns(), to_motion(T), 1.5);
      for (std::size_t i = 0; i < queries.size(); ++i) {
        const Eigen::Vector3d q = T * to_vector(queries.tree().points()[i]);
        const double expected = std::min(1.5, (oracle.points[oracle.nearest<1>(q)[0]] - q).norm());
        ASSERT_NEAR(found[i] == scan.tree().none() ? 1.5 : (oracle.points[found[i]] - q).norm(), expected, 1e-5)
            << hwy::TargetName(target) << ", " << size << " points";
      }
    }
  }
}

std::vector<std::pair<std::size_t, KdTree::Box>> leaves_of(const KdTree& tree) {
  std::vector<std::pair<std::size_t, KdTree::Box>> leaves;
  for (const KdTree::Node& node : tree.nodes()) {
    for (std::size_t child = 0; child < KdTree::Node::width; ++child) {
      if (node.children[child] >= 0 && std::isfinite(node.box(child).low.x))
        leaves.emplace_back(node.children[child], node.box(child));
    }
  }
  return leaves;
}

TEST(KdTree, KeepsEachPointOnceAndInsideItsLeafAlsoAmongTies) {
  const Cloud cloud = awkward_cloud(3001, 3);
  std::vector<Row> points;
  points.reserve(cloud.size());
  for (const Eigen::Vector3d& point : cloud.points) points.push_back(to_row(point));
  std::vector<std::uint32_t> kept;
  for (const std::int64_t target : instruction_sets()) {
    const InstructionSet chosen(target);
    const KdTree tree(offsets_in_reach(cloud, Eigen::Vector3d::Zero(), kept));
    std::vector<int> times_seen(points.size());
    for (const auto& [first, leaf] : leaves_of(tree)) {
      const Eigen::AlignedBox3d box(to_vector(leaf.low), to_vector(leaf.high));
      for (std::size_t i = first; i < std::min(first + KdTree::leaf_size, tree.size()); ++i) {
        ++times_seen.at(tree.order()[i]);
        ASSERT_EQ(to_vector(tree.points()[i]), to_vector(points[tree.order()[i]])) << hwy::TargetName(target);
        ASSERT_TRUE(box.contains(to_vector(tree.points()[i]))) << hwy::TargetName(target);
      }
    }
    EXPECT_EQ(times_seen, std::vector<int>(points.size(), 1)) << hwy::TargetName(target);
  }
}

template <int count>
void expect_thinnest_directions() {
  const Cloud cloud = voxel_filter(small_set().clouds[0], 0.3);
  const ReferenceTree oracle(cloud.points);
  for (const std::int64_t target : instruction_sets()) {
    const InstructionSet chosen(target);
    const std::vector<Eigen::Vector3f> normals = estimate_normals(cloud, count);
    std::size_t well_defined = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      Eigen::Matrix<double, 3, count> near;
      const auto indices = oracle.nearest<count + 1>(cloud.points[i]);
      for (int k = 0; k < count; ++k) near.col(k) = cloud.points[indices[k]];
      const auto distance = [&](int k) { return (cloud.points[indices[k]] - cloud.points[i]).norm(); };
      near = (near.colwise() - near.rowwise().mean()).eval();
      const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(near * near.transpose());
      const Eigen::Vector3d& spread = axes.eigenvalues();
      if (spread[0] > 0.8 * spread[1] || spread[1] < 1e-3 * spread[2] || distance(count) - distance(count - 1) < 1e-4)
        continue;
      ++well_defined;
      ASSERT_LT(axes.eigenvectors().col(0).cross(normals[i].cast<double>()).norm(), 1e-3) << hwy::TargetName(target);
      ASSERT_LE(normals[i].cast<double>().dot(cloud.points[i]), 1e-5);
    }
    EXPECT_GT(well_defined, cloud.size() / 2);
  }
}

TEST(Normals, AreTheThinnestDirectionOfTheNearestPoints) {
  expect_thinnest_directions<7>();
  expect_thinnest_directions<10>();
  expect_thinnest_directions<12>();
  expect_thinnest_directions<40>();
}

TEST(Covariances, AreThinAlongTheNormal) {
  Cloud cloud = voxel_filter(small_set().clouds[0], 0.5);
  cloud.points[3].x() = NAN;
  const std::vector<Eigen::Vector3f> normals = estimate_normals(cloud);
  const std::vector<Eigen::Matrix3f> covariances = estimate_covariances(cloud);
  EXPECT_TRUE(normals[3].isZero(0));
  for (std::size_t i = 4; i < cloud.size(); ++i) {
    ASSERT_NEAR(normals[i].dot(covariances[i] * normals[i]), 1e-3, 1e-5);
    ASSERT_NEAR(covariances[i].trace(), 2.001, 1e-5);
  }
}

TEST(VoxelFilter, GivesTheMeanOfEachOccupiedCube) {
  Cloud cloud = transformed(awkward_cloud(40000, 3), translation_by({-539719.26, 4065740.41, 0}));
  cloud.points.emplace_back(1e300, -1e300, 0);
  std::map<std::array<double, 3>, std::vector<Eigen::Vector3d>> cubes;
  const auto cube_of = [](const Eigen::Vector3d& p) {
    return std::array{std::floor(p.x() * 8), std::floor(p.y() * 8), std::floor(p.z() * 8)};
  };
  for (const Eigen::Vector3d& point : cloud.points) cubes[cube_of(point)].push_back(point);
  cloud.points.emplace_back(NAN, 0, 0);

  const Cloud filtered = voxel_filter(cloud, 0.125);
  ASSERT_EQ(filtered.size(), cubes.size());
  for (const Eigen::Vector3d& point : filtered.points) {
    const std::vector<Eigen::Vector3d>& members = cubes.at(cube_of(point));
    Eigen::Vector3d offset = Eigen::Vector3d::Zero();
    for (const Eigen::Vector3d& member : members) offset += (member - point) / static_cast<double>(members.size());
    ASSERT_LT(offset.norm(), 1e-6);
  }
}

TEST(VoxelFilter, CropsAndSharesALargeCloudAmongThreadsWithTheSameMeans) {
  Cloud cloud = awkward_cloud(100000, 4), inside;
  const Crop crop = {0.005, 2.5, 1.7e9 + 0.01, 1.7e9 + 0.09};
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const double time = cloud.times.emplace_back(1.7e9 + 1e-6 * static_cast<double>(i)), range = cloud.points[i].norm();
    if (range <= crop.min_range || range >= crop.max_range || time < crop.earliest || time > crop.latest) continue;
    inside.points.push_back(cloud.points[i]);
    inside.times.push_back(time);
  }
  const Cloud expected = voxel_filter(inside, 0.3), found = cropped_and_thinned(cloud, crop, 0.3, true);
  ASSERT_EQ(found.size(), expected.size());
  const ReferenceTree oracle(expected.points);
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::size_t same = oracle.nearest<1>(found.points[i])[0];
    ASSERT_LT((found.points[i] - expected.points[same]).norm(), 1e-12);
    ASSERT_NEAR(found.times[i], expected.times[same], 1e-6);
  }
}

TEST(VoxelFilter, CarriesEveryField) {
  Cloud cloud;
  cloud.points = {{0.1, 0.1, 0.1}, {5, 5, 5}, {0.3, 0.3, 0.3}};
  cloud.intensities = {10, 99, 20};
  cloud.colors = {{1, 0, 0}, {0, 0, 0}, {0, 1, 0}};
  cloud.times = {1710406871.00, 0, 1710406871.02};
  cloud.rings = {3, 9, 6};
  cloud.normals = {{0, 0, 1}, {1, 0, 0}, {0, 0, -1}};
  cloud.covariances = {Eigen::Matrix3f::Identity(), Eigen::Matrix3f::Zero(), 3 * Eigen::Matrix3f::Identity()};
  const Cloud filtered = voxel_filter(cloud, 1);
  EXPECT_THAT(filtered.intensities, testing::ElementsAre(15, 99));
  EXPECT_THAT(filtered.rings, testing::ElementsAre(3, 9));
  EXPECT_EQ(filtered.colors[0], Eigen::Vector3f(0.5, 0.5, 0));
  EXPECT_NEAR(filtered.times[0], 1710406871.01, 1e-6);
  EXPECT_EQ(filtered.normals[0], Eigen::Vector3f(0, 0, 1));
  EXPECT_EQ(filtered.covariances[0](1, 1), 2);
}

TEST(Scan, RefusesFieldsThatMakeNoSense) {
  Cloud cloud = awkward_cloud(30, 4);
  cloud.times.resize(29);
  EXPECT_THAT([&] { return Scan(cloud); }, is_refused_for("30 points but 29 times"));
  cloud.times.clear();
  cloud.covariances.assign(30, Eigen::Matrix3f::Zero());
  EXPECT_THAT([&] { return Scan(cloud); }, is_refused_for("positive definite"));
  EXPECT_THAT([&] { return voxel_filter(cloud, 0); }, is_refused_for("voxel_size"));
}

TEST(Scan, KeepsGivenNormalsAndEstimatesMissingOnes) {
  Cloud cloud = voxel_filter(small_set().clouds[0], 1);
  cloud.normals.assign(cloud.size(), {0, 2, 0});
  cloud.normals[5].x() = NAN;
  const Scan scan(cloud, {0});
  const ScanData& data = *ScanData::of(scan);
  for (std::size_t i = 0; i < data.size(); ++i) {
    ASSERT_NEAR(to_vector(data.normals()[i]).norm(), 1, 1e-6);
    ASSERT_EQ(data.normals()[i].y == 1, data.cloud_index(i) != 5);
  }
}

TEST(NaturalScale, FollowsTheSceneAndNotItsDensity) {
  SimulationOptions options;
  options.scans = 1;
  const double street = natural_scale(simulated_set(options).clouds[0]).voxel_size;
  options.columns *= 4;
  EXPECT_NEAR(natural_scale(simulated_set(options).clouds[0]).voxel_size, street, 0.15 * street);
  options.scene = Scene::room;
  EXPECT_LT(natural_scale(simulated_set(options).clouds[0]).voxel_size, street / 2);
}

}  // namespace
}  // namespace scanfactor::fixtures
