#include "scanfactor/graph/plane_factors.hpp"

#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>

#include "scanfactor/graph/check_derivatives.hpp"
#include "scanfactor/graph/pose3.hpp"
#include "simulation/random.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

const std::vector<Pose> viewpoints = {nudge(5, -10, 20, 1, 2, 0.5), nudge(-20, 5, 100, -2, 1, 1),
                                      nudge(0, 30, -60, 0, -3, 2)};

gtsam::Values values_at(const std::vector<Pose>& poses) {
  gtsam::Values values;
  for (std::size_t i = 0; i < poses.size(); ++i) values.insert(i, to_gtsam(poses[i]));
  return values;
}

/// Points on the x axis of `T_world_flat`, or on its x-y plane, as each viewpoint sees some.
std::map<gtsam::Key, PointMoments> seen_of(int dimension, const Pose& T_world_flat, double noise) {
  simulation::Random random(dimension);
  std::map<gtsam::Key, PointMoments> seen;
  for (std::size_t i = 0; i < 60; ++i) {
    Eigen::Vector3d point{noise * random.normal(), noise * random.normal(), noise * random.normal()};
    for (int axis = 0; axis < dimension; ++axis) point[axis] = random.uniform(-2, 2);
    seen[i % 3].add(viewpoints[i % 3].inverse() * T_world_flat * point);
  }
  return seen;
}

TEST(PointMoments, AddAndTakeOutSetsFarFromTheOrigin) {
  const Eigen::Vector3d utm(5e5, 5e6, 100);
  PointMoments first, second;
  for (const double x : {0.0, 2.0}) first.add(utm + Eigen::Vector3d(x, 0, 0));
  second.add(utm + Eigen::Vector3d(1, 3, 0));
  PointMoments both = first;
  both.add(second);
  EXPECT_EQ(both.count, 3);
  EXPECT_LT((both.mean - utm - Eigen::Vector3d(1, 1, 0)).norm(), 1e-8);
  EXPECT_LT(relative_error(both.scatter, Eigen::Vector3d(2, 6, 0).asDiagonal().toDenseMatrix()), 1e-8);
  both.add(second, -1);
  EXPECT_LT(relative_error(both.scatter, first.scatter), 1e-8);
}

TEST(PlaneFactor, ErrorIsHalfTheWeightedSquaredDistances) {
  std::map<gtsam::Key, PointMoments> seen;
  for (const double x : {-3, 3}) {
    for (const double y : {-3, 3}) seen[0].add({x, y, 0}), seen[1].add({x, y, 0});
  }
  const gtsam::Values apart = values_at({Pose::Identity(), translation_by({0, 0, 0.2})});
  EXPECT_NEAR(PlaneFactor(seen, {}, 5).error(apart), 5 * 8 * 0.1 * 0.1 / 2, 1e-12);
  EXPECT_NEAR(EdgeFactor(seen).error(apart), 8 * (0.1 * 0.1 + 3 * 3) / 2, 1e-10);
}

template <int dimension>
void expect_true_derivatives() {
  const Pose T_world_flat = nudge(40, 25, 10, 4, -1, 2);
  const PointMoments fixed = seen_of(dimension, T_world_flat, 0)[1].transformed(viewpoints[1]);
  for (const PointMoments& held : {PointMoments(), fixed}) {
    const FlatFactor<dimension> exact(seen_of(dimension, T_world_flat, 0), held, 3);
    const DerivativeReport at_rest = check_derivatives(exact, values_at(viewpoints), {1e-4, 1e-4, true});
    for (const DerivativeBlock& block : at_rest.blocks)
      EXPECT_TRUE(block.ok || block.name.find("Hessian") != 0) << at_rest.message;
    const FlatFactor<dimension> noisy(seen_of(dimension, T_world_flat, 0.05), held, 3);
    const DerivativeReport moved =
        check_derivatives(noisy, values_at(disturbed(viewpoints, 0.03)), {1e-5, 1e-5, false});
    EXPECT_TRUE(moved.ok) << moved.message;
  }
}

TEST(PlaneFactor, DerivativesAgreeWithFiniteDifferences) { expect_true_derivatives<2>(); }
TEST(EdgeFactor, DerivativesAgreeWithFiniteDifferences) { expect_true_derivatives<1>(); }

TEST(PlaneFactor, WithEdgesBringsStockLevenbergMarquardtToThePoses) {
  gtsam::NonlinearFactorGraph graph;
  graph.emplace_shared<PlaneFactor>(seen_of(2, nudge(0, 0, 0, 0, 0, -1), 0));
  graph.emplace_shared<PlaneFactor>(seen_of(2, nudge(90, 0, 0, 0, 4, 0), 0));
  graph.emplace_shared<EdgeFactor>(seen_of(1, nudge(0, 90, 0, 3, 0, 0), 0));
  graph.addPrior(0, to_gtsam(viewpoints[0]), gtsam::noiseModel::Isotropic::Sigma(6, 1e-3));
  const gtsam::Values found =
      gtsam::LevenbergMarquardtOptimizer(graph, values_at(disturbed(viewpoints, 0.05))).optimize();
  for (const gtsam::Key key : {1, 2})
    EXPECT_TRUE(is_near(from_gtsam(found.at<gtsam::Pose3>(key)), viewpoints[key], 1e-3, 0.02));
  EXPECT_TRUE(graph[0]->equals(*graph[0]->clone()));
  EXPECT_FALSE(graph[0]->equals(*graph[1]));
}

TEST(PlaneFactor, RefusesWhatItCannotFit) {
  std::map<gtsam::Key, PointMoments> seen;
  EXPECT_THAT([&] { return PlaneFactor(seen); }, is_refused_for("at least one key"));
  seen[0] = {};
  EXPECT_THAT([&] { return PlaneFactor(seen); }, is_refused_for("count of points"));
  seen[0].add({0, NAN, 0});
  EXPECT_THAT([&] { return PlaneFactor(seen); }, is_refused_for("finite"));
}

}  // namespace
}  // namespace scanfactor::fixtures
