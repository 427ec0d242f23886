#include <fmt/core.h>
#include <gtsam/linear/GaussianFactorGraph.h>
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>

#include "scanfactor/features.hpp"
#include "scanfactor/graph/expression_factors.hpp"
#include "scanfactor/graph/matching_factor.hpp"
#include "scanfactor/graph/pose3.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/graph/sweep_factor.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/simulation.hpp"
#include "support/expectations.hpp"
#include "support/files.hpp"
#include "support/reference_search.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

class Expressions : public testing::Test {
 protected:
  Expressions() {
    Cloud& cloud = set.clouds[1];
    for (std::size_t i = 0; i < cloud.size(); ++i) cloud.times[i] = static_cast<double>(i);
    source = Scan(cloud, {0.4});
    const Pose T_world_target = nudge(30, -50, 100, 4, 5, 6);
    const Pose begin = T_world_target * set.T_target_source(0, 1) * nudge(0.3, -0.2, 0.6, 0.03, -0.02, 0.01);
    values.insert(0, to_gtsam(T_world_target));
    values.insert(1, to_gtsam(begin));
    values.insert(2, to_gtsam(begin * nudge(1, -1, 3, 0.1, 0, 0)));
    options.method = Method::plane;
  }

  std::vector<PointExpression> landings(bool sweeping) const {
    const ScanData& data = *ScanData::of(source);
    const PoseExpression fixed(gtsam::Key{0}), begin(gtsam::Key{1}), end(gtsam::Key{2});
    std::vector<PointExpression> all;
    for (const Eigen::Vector3d& point : points_of(data)) {
      const double t = (data.phases()[all.size()] + 1) / 2;
      all.push_back(sweeping ? landing(fixed, begin, end, t, point) : landing(fixed, begin, point));
    }
    return all;
  }

  void expect_alike(const gtsam::NonlinearFactor& fast, const gtsam::NonlinearFactorGraph& slow) const {
    EXPECT_NEAR(fast.error(values), slow.error(values), 1e-4 * slow.error(values));
    const Eigen::MatrixXd found = fast.linearize(values)->augmentedInformation();
    const Eigen::MatrixXd expected = slow.linearize(values)->augmentedHessian();
    const Eigen::Index n = expected.rows() - 1;
    EXPECT_LT(block_error(found.topLeftCorner(n, n), expected.topLeftCorner(n, n)), 1e-4);
    EXPECT_LT(relative_error(found.col(n).head(n), expected.col(n).head(n)), 1e-3);
    EXPECT_NEAR(found(n, n), 2 * fast.error(values), 1e-9 * found(n, n));
    EXPECT_NEAR(expected(n, n), 2 * slow.error(values), 1e-9 * found(n, n));
  }

  ScanSet set = small_set(Scene::room);
  Scan target{set.clouds[0], {0.4}}, source = target;
  gtsam::Values values;
  CostOptions options;
};

TEST_F(Expressions, OnePointAndFoldedAgreeWithTheFastFactor) {
  for (const Method method : {Method::icp, Method::plane}) {
    options.method = method;
    gtsam::NonlinearFactorGraph single, folded;
    for (const PointExpression& point : landings(false)) {
      single.emplace_shared<ExpressionMatchingFactor>(target, point, options, 3);
    }
    folded.emplace_shared<ExpressionMatchingFactor>(target, landings(false), options, 3);
    const MatchingFactor fast(0, 1, make_cost(target, source, options), {3});
    expect_alike(fast, single);
    expect_alike(fast, folded);
  }
}

TEST_F(Expressions, ContinuousTimeAgreesWithTheSweepFactor) {
  gtsam::NonlinearFactorGraph folded;
  folded.emplace_shared<ExpressionMatchingFactor>(target, landings(true), options, 3);
  options.method = Method::ct_icp;
  expect_alike(SweepFactor(0, 1, 2, make_sweep_cost(target, source, options), 3), folded);
}

TEST_F(Expressions, MatchAgainAtEachLinearizationOnly) {
  const ExpressionMatchingFactor factor(target, landings(false), options);
  const double at_first = factor.error(values);
  values.update(1, values.at<gtsam::Pose3>(2));
  const double fresh = factor.clone()->error(values);
  EXPECT_NE(fresh, at_first);
  EXPECT_NE(factor.error(values), fresh);
  factor.linearize(values);
  EXPECT_EQ(factor.error(values), fresh);
}

TEST_F(Expressions, ASweepFactorWithAFixedTargetHasTheSameBlocks) {
  options.method = Method::ct_gicp;
  const auto cost = make_sweep_cost(target, source, options);
  const SweepFactor free(0, 1, 2, cost), fixed(values.at<gtsam::Pose3>(0), 1, 2, cost);
  EXPECT_LT(relative_error(fixed.linearize(values)->augmentedInformation(),
                           free.linearize(values)->augmentedInformation().bottomRightCorner(13, 13)),
            1e-12);
  EXPECT_GT(fixed.inlier_fraction(values), 0.8);
  EXPECT_TRUE(fixed.equals(*fixed.clone()));
  EXPECT_FALSE(fixed.equals(free));
  EXPECT_THAT([&] { SweepFactor(0, 1, 1, cost); }, is_refused_for("same key"));
}

TEST(LoamFactors, BringRealFeaturesBackFromDisturbedPoses) {
  SKIP_WITHOUT_REAL_DATA();
  const std::filesystem::path folder = real_data() / "loam";
  const std::vector<Pose> truth = read_trajectory(folder / "reference.tum").poses;
  std::vector<Scan> scans;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    const std::string name = fmt::format("{:06}.pcd", i);
    scans.emplace_back(Features{read_cloud(folder / "edges" / name), read_cloud(folder / "planes" / name)});
  }
  for (const Method method : {Method::loam_edge, Method::loam_plane, Method::loam}) {
    for (int seed = 0; seed < 5; ++seed) {
      gtsam::Values values;
      const std::vector<Pose> start = disturbed(truth, 0.1, seed);
      for (std::size_t i = 1; i < scans.size(); ++i) values.insert(i, to_gtsam(start[i]));
      CostOptions options;
      options.method = method;
      gtsam::NonlinearFactorGraph graph;
      for (std::size_t i = 1; i < scans.size(); ++i) {
        graph.emplace_shared<MatchingFactor>(to_gtsam(truth[0]), i, make_cost(scans[0], scans[i], options));
        for (std::size_t j = 1; j < i; ++j) {
          graph.emplace_shared<MatchingFactor>(j, i, make_cost(scans[j], scans[i], options));
        }
      }
      values = gtsam::LevenbergMarquardtOptimizer(graph, values).optimize();
      for (std::size_t i = 1; i < scans.size(); ++i) {
        EXPECT_TRUE(is_near(from_gtsam(values.at<gtsam::Pose3>(i)), truth[i], 0.15, 0.015 / degree))
            << entry_of(method).name << ", seed " << seed << ", scan " << i;
      }
    }
  }
}

TEST(RefineFamilies, EachImprovesTheStreet) {
  SimulationOptions sensor;
  sensor.scans = 3;
  sensor.rings = 32;
  const ScanSet set = simulated_set(sensor);
  for (const Method method : {Method::loam, Method::color_icp, Method::color_gicp}) {
    RefineOptions options;
    options.cost.method = method;
    const Refinement found = refine(set.clouds, disturbed(set.poses, 0.1, 0), options);
    EXPECT_TRUE(found.trusted());
    EXPECT_TRUE(is_near(found.poses[2], set.poses[2], 0.03, 0.1)) << entry_of(method).name;
  }
}

TEST(RefineFamilies, ContinuousTimeUndoesTheMotionThatMisleadsItsBaseMethod) {
  SimulationOptions sensor;
  sensor.scans = 40;
  sensor.rings = 32;
  sensor.motion_distortion = true;
  const Simulator drive(sensor);
  const Pose motion = drive.pose(36).inverse() * drive.pose_at(3.6 + drive.scan(36).times.back());
  const std::vector<Cloud> clouds = {deskewed(drive.scan(36), Pose::Identity(), motion), drive.scan(37),
                                     drive.scan(38)};
  const std::vector<Pose> truth = {drive.pose(36), drive.pose(37), drive.pose(38)};
  RefineOptions options;
  const Refinement rigid = refine(clouds, truth, options);
  EXPECT_FALSE(rigid.trusted() && is_near(rigid.poses[2], truth[2], 0.3, 5));
  options.cost.method = Method::ct_gicp;
  const Refinement found = refine(clouds, disturbed(truth, 0.05, 0), options);
  EXPECT_TRUE(is_near(found.poses[2], truth[2], 0.1, 0.3));
  EXPECT_TRUE(is_near(found.T_begin_end.at(2), truth[2].inverse() * drive.pose(39), 0.1, 0.3));
}

}  // namespace
}  // namespace scanfactor::fixtures
