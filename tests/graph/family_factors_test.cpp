#include <fmt/core.h>
#include <gtsam/linear/GaussianFactorGraph.h>
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>

#include <numeric>

#include "cloud/thinning.hpp"
#include "graph/gtsam_compat.hpp"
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

TEST_F(Expressions, ASweepFactorKeepsMatchesWithinItsTolerancesAndThroughTrials) {
  options.method = Method::ct_gicp;
  const auto cost = make_sweep_cost(target, source, options);
  MatchingFactorOptions control;
  control.matches = {0.01, 0.05, true};
  const SweepFactor factor(0, 1, 2, cost, control), fresh(0, 1, 2, cost);
  const auto shifted = [&](gtsam::Key key, double x) {
    gtsam::Values moved = values;
    moved.update(key, values.at<gtsam::Pose3>(key) * to_gtsam(translation_by({x, 0, 0})));
    return moved;
  };
  EXPECT_EQ(factor.linearize(values)->augmentedInformation(), fresh.linearize(values)->augmentedInformation());
  factor.linearize(shifted(1, 0.04));
  const double held = factor.error(shifted(2, 0.6));
  EXPECT_GT(held, fresh.error(shifted(2, 0.6)));
  double sum = 0;
  for (const Correspondence& each : factor.correspondences(shifted(2, 0.6))) sum += each.cost;
  EXPECT_NEAR(sum, held, 1e-5 * held);
  factor.inliers(shifted(2, 0.6));
  EXPECT_THAT(factor.counts(), testing::FieldsAre(2, 1, 1));
  factor.linearize(shifted(2, 0.06));
  EXPECT_EQ(factor.counts().match_updates, 2);
  EXPECT_GE(factor.memory_bytes(), fresh.memory_bytes() + 4 * factor.source().size());
}

TEST_F(Expressions, ASweepFactorIsDampedAndSharesABatchOnAnyThread) {
  MatchingFactorOptions batched;
  batched.batch = FactorBatch();
  const MatchingFactor rigid(0, 1, make_cost(target, source, options), batched);
  options.method = Method::ct_icp;
  const auto cost = make_sweep_cost(target, source, options);
  batched.damping = 0.01;
  const SweepFactor damped(values.at<gtsam::Pose3>(0), 1, 2, cost, batched),
      plain(values.at<gtsam::Pose3>(0), 1, 2, cost);
  rigid.error(values);
  EXPECT_EQ(damped.counts().match_updates, 1);
  const gtsam::Matrix added = damped.linearize(values)->information() - plain.linearize(values)->information();
  EXPECT_TRUE(added.isDiagonal());
  EXPECT_GT(added.diagonal().minCoeff(), 0);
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
        // The reference is a SLAM result: from every start, each method ends 5 to 6 cm from its last pose.
        ASSERT_GT(gap_between(start[i], truth[i]).rotation, 1 * degree);
        EXPECT_TRUE(is_near(from_gtsam(values.at<gtsam::Pose3>(i)), truth[i], 0.07, 0.2))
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

TEST(RefineFamilies, ContinuousTimeSharesErrorsOutOverBothEndsOfAllSweeps) {
  // Scan 2 has only half a turn, so it cannot show the motion of the one after it. Scans 0 and 1 can.
  ScanSet set = small_set(Scene::room, 4);
  const Pose motion = nudge(1, -1, 3, 0.15, 0.05, 0);
  for (std::size_t i = 1; i < 4; ++i) {
    Cloud& cloud = set.clouds[i];
    for (std::size_t k = 0; k < cloud.size(); ++k) cloud.times[k] = 1e-5 * static_cast<double>(k);
    cloud = deskewed(cloud, Pose::Identity(), motion.inverse());
  }
  std::vector<std::uint32_t> first_half(set.clouds[2].size() / 2);
  std::iota(first_half.begin(), first_half.end(), 0);
  set.clouds[2] = selected(set.clouds[2], first_half);
  for (const Optimizer optimizer : {Optimizer::lm, Optimizer::isam2}) {
    RefineOptions options;
    options.cost.method = Method::ct_gicp;
    options.optimizer = optimizer;
    const Refinement found = refine(set.clouds, disturbed(set.poses, 0.02, 0), options);
    EXPECT_TRUE(found.trusted());
    EXPECT_TRUE(is_near(found.poses[3], set.poses[3], 0.005, 0.1));
    EXPECT_TRUE(is_near(found.T_begin_end[3], motion, 0.008, 0.15));
  }
}

TEST(GtsamCompat, FindsTheDampingSettingsWhereverTheyAre) {
  struct Flat {
    bool diagonalDamping = false;
  };
  struct Nested {
    Flat dampingParams;
  };
  Flat flat;
  Nested nested;
  EXPECT_EQ(&damping_of(flat), &flat);
  EXPECT_EQ(&damping_of(nested), &nested.dampingParams);
}

}  // namespace
}  // namespace scanfactor::fixtures
