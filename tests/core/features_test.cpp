#include "scanfactor/features.hpp"

#include <map>
#include <random>

#include "features/rings.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

/// One level ring, with the range that `range_at` gives for each azimuth.
template <class Range>
Cloud ring_of(const Range& range_at) {
  Cloud ring;
  for (int i = 0; i < 1800; ++i) {
    const double azimuth = (i + 0.5) * 0.2 * degree - pi;
    ring.points.emplace_back(range_at(azimuth) * Eigen::Vector3d(std::cos(azimuth), std::sin(azimuth), 0));
    ring.rings.push_back(0);
  }
  return ring;
}

double range_in_square(double azimuth) {
  return 5 / std::max(std::abs(std::cos(azimuth)), std::abs(std::sin(azimuth)));
}

double distance_to_corner(const Eigen::Vector3d& point) { return (point.cwiseAbs() - Eigen::Vector3d(5, 5, 0)).norm(); }

TEST(Features, CornersAreEdgesAndWallsArePlanes) {
  const Features features = extract_features(ring_of(range_in_square), {0.2});
  EXPECT_EQ(features.edges.size(), 4);
  for (const Eigen::Vector3d& point : features.edges.points) EXPECT_LT(distance_to_corner(point), 0.06);
  EXPECT_GT(features.planes.size(), 400);
  for (const Eigen::Vector3d& point : features.planes.points) EXPECT_GT(distance_to_corner(point), 0.15);
}

TEST(Features, TheEdgeOfAShadowIsNone) {
  const auto with_pillar = [](double azimuth) { return std::abs(azimuth) < 0.2 ? 2 : range_in_square(azimuth); };
  const Features features = extract_features(ring_of(with_pillar), {0.2});
  int on_pillar = 0;
  for (const Eigen::Vector3d& point : features.edges.points) {
    on_pillar += point.norm() < 3 ? 1 : 0;
    EXPECT_TRUE(point.norm() < 3 || distance_to_corner(point) < 0.06) << point.transpose();
  }
  EXPECT_EQ(on_pillar, 2);
}

TEST(Features, AGrazedWallGivesNone) {
  const auto in_corridor = [](double azimuth) { return std::min(1 / std::abs(std::sin(azimuth)), 1e3); };
  const Features features = extract_features(ring_of(in_corridor), {0.2});
  ASSERT_GT(features.planes.size(), 100);
  for (const Eigen::Vector3d& point : features.planes.points) {
    EXPECT_TRUE(point.norm() < 1.05 / std::sin(10 * degree)) << point.transpose();
  }
}

TEST(Features, EdgesAreSpreadOverSectors) {
  // The teeth are sharper on one side, which would otherwise take every place.
  const auto toothed = [](double azimuth) {
    return 20 + (azimuth > 0 ? 1.0 : 0.7) * std::asin(std::sin(20 * azimuth));
  };
  FeatureOptions options = {0.2};
  options.sectors = 4;
  options.edges_per_sector = 3;
  std::map<int, int> by_sector;
  for (const Eigen::Vector3d& point : extract_features(ring_of(toothed), options).edges.points) {
    ++by_sector[static_cast<int>(std::floor(std::atan2(point.y(), point.x()) / (pi / 2)))];
  }
  EXPECT_EQ(by_sector, (std::map<int, int>{{-2, 3}, {-1, 3}, {0, 3}, {1, 3}}));
}

TEST(Features, RingsAreInferredFromElevations) {
  const Cloud scan = small_set(Scene::room).clouds[0];
  EXPECT_EQ(infer_rings(scan.points), scan.rings);
}

TEST(Features, RingsAreInferredFromTheOrderWhereElevationsBlur) {
  Cloud scan;
  for (std::uint16_t ring = 0; ring < 16; ++ring) {
    for (Eigen::Vector3d point : ring_of(range_in_square).points) {
      point.z() = 0.1 * ring - 0.8;
      scan.points.push_back(point);
      scan.rings.push_back(ring);
    }
  }
  const std::vector<std::uint16_t> inferred = infer_rings(scan.points);
  ASSERT_EQ(inferred.size(), scan.size());
  // The first point of a turn lies on the seam.
  for (std::size_t i = 0; i < scan.size(); ++i) ASSERT_TRUE(inferred[i] == scan.rings[i] || i % 1800 == 0) << i;
}

TEST(Features, WithoutRingsComeFromShape) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> place(-4, 4);
  Cloud cloud;
  for (int i = 0; i < 8000; ++i) cloud.points.emplace_back(place(random), place(random), -1);
  for (int i = 0; i < 500; ++i) cloud.points.emplace_back(1, 1, 5 + place(random));
  const Features features = extract_features(cloud, {0.2});
  EXPECT_TRUE(features.edges.rings.empty());
  EXPECT_GT(features.edges.size(), 30);
  EXPECT_GT(features.planes.size(), 1000);
  const auto on_pole = [](const Eigen::Vector3d& point) { return point.z() > 0; };
  EXPECT_THAT(features.edges.points, testing::Each(testing::Truly(on_pole)));
  EXPECT_THAT(features.planes.points, testing::Not(testing::Contains(testing::Truly(on_pole))));
}

TEST(Features, RefuseOptionsByName) {
  FeatureOptions options;
  options.sectors = 0;
  EXPECT_THAT([&] { extract_features({}, options); }, is_refused_for("sectors"));
  EXPECT_TRUE(extract_features({}).planes.empty());
}

}  // namespace
}  // namespace scanfactor::fixtures
