#include <random>

#include "scanfactor/align.hpp"
#include "scanfactor/correspondences.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/sweep.hpp"
#include "scanfactor/text.hpp"
#include "support/expectations.hpp"
#include "support/files.hpp"
#include "support/reference_search.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

AlignOptions by(Method method) {
  AlignOptions options;
  options.cost.method = method;
  return options;
}

/// Its paint runs from 0 to `range`.
Cloud painted_wall(double half, float range, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> place(-half, half);
  std::normal_distribution<double> depth(2, 0.002);
  Cloud wall;
  while (wall.size() < 20000) {
    const Eigen::Vector3d point{place(random), place(random), depth(random)};
    wall.points.push_back(point);
    wall.intensities.push_back(range * static_cast<float>(2 + std::sin(4 * point.x()) + std::cos(5 * point.y())) / 4);
  }
  return wall;
}

/// The root mean square difference in colour between each source point and a target point within `reach` of it.
double color_residual(const Cloud& target, const Cloud& source, const Pose& T, double reach) {
  const ReferenceTree tree(target.points);
  double squares = 0, count = 0;
  for (std::size_t i = 0; i < source.size(); ++i) {
    const std::size_t j = tree.nearest<1>(T * source.points[i])[0];
    if ((target.points[j] - T * source.points[i]).norm() > reach) continue;
    squares += (target.colors[j] - source.colors[i]).squaredNorm();
    ++count;
  }
  return std::sqrt(squares / count);
}

TEST(Loam, AlignsWithRingsInferredRingsOrNone) {
  SimulationOptions sensor;
  sensor.scans = 2;
  ScanSet set = simulated_set(sensor);
  const auto expect_aligned = [&](const char* kind) {
    const Alignment found = align(set.clouds[0], set.clouds[1], Pose::Identity(), by(Method::loam));
    EXPECT_TRUE(found.trusted()) << kind;
    EXPECT_TRUE(is_near(found.T_target_source, set.T_target_source(0, 1), 0.03, 0.1)) << kind;
  };
  expect_aligned("rings");
  for (Cloud& cloud : set.clouds) cloud.rings.clear();
  expect_aligned("inferred rings");
  for (Cloud& cloud : set.clouds) cloud = voxel_filter(cloud, 0.3);
  expect_aligned("no rings");
}

TEST(Loam, ValidatesScanLinesByElevationWithoutRings) {
  const ScanSet set = small_set();
  Features target = extract_features(set.clouds[0]);
  const Scan source(extract_features(set.clouds[1]), {0});
  const auto inliers = [&](bool validate) {
    CostOptions options = by(Method::loam).cost;
    options.validate_scan_lines = validate;
    const auto cost = make_cost(Scan(target, {0}), source, options);
    EXPECT_EQ(correspondences_of(*cost, set.T_target_source(0, 1)).size(), cost->size());
    return cost->linearize(set.T_target_source(0, 1)).inliers;
  };
  const std::size_t by_rings = inliers(true);
  EXPECT_LT(by_rings, inliers(false));
  target.edges.rings.clear();
  target.planes.rings.clear();
  EXPECT_EQ(inliers(true), by_rings);
}

TEST(Color, SaysWhenIntensitiesAreOnDifferentScales) {
  EXPECT_FALSE(describe_intensity_mismatch(painted_wall(3, 255, 1), painted_wall(2, 255, 2)));
  EXPECT_THAT(describe_intensity_mismatch(painted_wall(3, 255, 1), painted_wall(2, 100, 2)),
              testing::Optional(testing::HasSubstr("different scales")));
}

TEST(Color, LocksOntoAWallThatGeometryCannotInAnyRange) {
  const Pose truth = nudge(0, 0, 2, 0.08, -0.06, 0.03);
  for (const float range : {1.0F, 65535.0F}) {
    const Cloud target = painted_wall(3, range, 1), source = transformed(painted_wall(2, range, 2), truth.inverse());
    EXPECT_EQ(align(target, source).status, Status::degenerate);
    for (const Method method : {Method::color_icp, Method::color_gicp}) {
      const Alignment found = align(target, source, Pose::Identity(), by(method));
      EXPECT_TRUE(found.trusted());
      EXPECT_TRUE(is_near(found.T_target_source, truth, 0.01, 0.2));
    }
  }
}

TEST(Color, AnUnpaintedWallStaysDegenerate) {
  Cloud target = painted_wall(3, 1, 1), source = painted_wall(2, 1, 2);
  std::mt19937 random(3);
  for (Cloud* wall : {&target, &source}) std::shuffle(wall->intensities.begin(), wall->intensities.end(), random);
  EXPECT_EQ(align(target, source, Pose::Identity(), by(Method::color_gicp)).status, Status::degenerate);
}

TEST(Color, APatternThatTravelsWithTheSensorFixesNothing) {
  ScanSet set = small_set(Scene::corridor);
  for (Cloud& cloud : set.clouds) {
    for (std::size_t i = 0; i < cloud.size(); ++i)
      cloud.intensities[i] = static_cast<float>(1 / cloud.points[i].norm());
  }
  const Pose truth = set.T_target_source(0, 1);
  const Alignment found = align(set.clouds[0], set.clouds[1], truth, by(Method::color_gicp));
  EXPECT_EQ(found.status, Status::degenerate);
  EXPECT_TRUE(is_near(found.T_target_source, truth, 0.05, 0.2));
}

TEST(Color, AReflectorDoesNotDrownThePaint) {
  const Pose truth = nudge(0, 0, 2, 0.08, -0.06, 0.03);
  Cloud target = painted_wall(3, 255, 1);
  target.intensities[0] = 1e6;
  const Cloud source = transformed(painted_wall(2, 255, 2), truth.inverse());
  const Alignment found = align(target, source, Pose::Identity(), by(Method::color_gicp));
  EXPECT_TRUE(found.trusted());
  EXPECT_TRUE(is_near(found.T_target_source, truth, 0.01, 0.2));
}

// The person in these frames moves, so no pose fits them well, and none is trusted.
TEST(Color, LeavesLessColorResidualThanGicpOnRealFrames) {
  SKIP_WITHOUT_REAL_DATA();
  const Cloud target = read_cloud(real_data() / "pairs/rgbd/frame_1.ply");
  const Cloud source = read_cloud(real_data() / "pairs/rgbd/frame_2.ply");
  const auto residual_of = [&](Method method) {
    const Alignment found = align(target, source, Pose::Identity(), by(method));
    const double residual = color_residual(target, source, found.T_target_source, 0.02);
    RecordProperty(std::string(entry_of(method).name), std::to_string(residual));
    return residual;
  };
  const double of_gicp = residual_of(Method::gicp);
  for (const Method method : {Method::color, Method::color_icp, Method::color_gicp}) {
    EXPECT_LT(residual_of(method), of_gicp) << entry_of(method).name;
  }
}

TEST(ContinuousTime, FindsBothEndsOfASweep) {
  SimulationOptions sensor;
  sensor.scans = 42;
  sensor.rings = 32;
  sensor.motion_distortion = true;
  const Simulator drive(sensor);
  const auto end_of = [&](int i) { return drive.pose_at(0.1 * i + drive.scan(i).times.back()); };
  const Cloud map = deskewed(drive.scan(40), drive.pose(40), end_of(40)), sweep = drive.scan(41);
  EXPECT_FALSE(is_near(align(map, sweep, drive.pose(41)).T_target_source, drive.pose(41), 0.3, 5));
  for (const Method method : {Method::ct_icp, Method::ct_gicp}) {
    const Alignment found = align(map, sweep, drive.pose(41), by(method));
    EXPECT_TRUE(found.trusted());
    EXPECT_TRUE(is_near(found.T_target_source, drive.pose(41), 0.05, 0.2));
    EXPECT_TRUE(is_near(found.T_target_end.value(), end_of(41), 0.05, 0.2));
  }
}

TEST(ContinuousTime, DeskewsEachPointByItsOwnTime) {
  Cloud sweep;
  sweep.points.assign(3, {1, 0, 0});
  sweep.times = {1.7e9 + 0.5, 1.7e9, 1.7e9 + 1};
  const Cloud straight = deskewed(sweep, Pose::Identity(), nudge(0, 0, 90, 0, 0, 2));
  EXPECT_LT(relative_error(straight.points[0], Eigen::Vector3d(std::sqrt(0.5), std::sqrt(0.5), 1)), 1e-12);
  EXPECT_LT(relative_error(straight.points[1], Eigen::Vector3d(1, 0, 0)), 1e-12);
  EXPECT_LT(relative_error(straight.points[2], Eigen::Vector3d(0, 1, 2)), 1e-12);
}

TEST(ContinuousTime, PassesOverTheTimeOfANonReturnAndRefusesAStrayOne) {
  Cloud sweep;
  sweep.points.assign(200, {1, 0, 0});
  for (int i = 0; i < 200; ++i) sweep.times.push_back(1.7e9 + i);
  sweep.points[7].setZero();
  sweep.times[7] = 0;
  const Pose end = translation_by({0, 0, 199});
  EXPECT_NEAR(deskewed(sweep, Pose::Identity(), end).points[50].z(), 50, 1e-9);
  sweep.times[8] = 0;
  EXPECT_THAT([&] { deskewed(sweep, Pose::Identity(), end); }, is_refused_for("stray times"));
}

TEST(Families, NameTheFieldThatACloudLacks) {
  Cloud bare, full = small_set().clouds[0];
  bare.points = full.points;
  const auto aligning = [&](Method method) { return [&, method] { align(full, bare, Pose::Identity(), by(method)); }; };
  EXPECT_THAT(aligning(Method::color_gicp), is_refused_for("intensities or colors, and the source"));
  EXPECT_THAT(aligning(Method::ct_icp), is_refused_for("times, and the source"));

  full.intensities.assign(full.size(), 7);
  EXPECT_THAT([&] { align(full, full, Pose::Identity(), by(Method::color)); }, is_refused_for("that vary"));

  const Scan scan(bare);
  EXPECT_THAT([&] { make_cost(scan, scan, by(Method::color).cost); }, is_refused_for("intensities or colors"));
  EXPECT_THAT([&] { make_cost(scan, scan, by(Method::loam).cost); }, is_refused_for("features"));
  EXPECT_THAT([&] { make_cost(scan, scan, by(Method::ct_icp).cost); }, is_refused_for("make_sweep_cost"));
  EXPECT_THAT([&] { make_sweep_cost(scan, scan, by(Method::ct_gicp).cost); }, is_refused_for("times"));
}

}  // namespace
}  // namespace scanfactor::fixtures
