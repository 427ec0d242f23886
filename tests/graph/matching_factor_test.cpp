#include "scanfactor/graph/matching_factor.hpp"

#include <gtsam/inference/Symbol.h>
#include <gtsam/linear/GaussianFactorGraph.h>
#include <gtsam/nonlinear/NonlinearFactorGraph.h>

#include <atomic>
#include <random>
#include <thread>

#include "scanfactor/graph/pose3.hpp"
#include "support/expectations.hpp"
#include "support/reference.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

using Vector12 = Eigen::Matrix<double, 12, 1>;
using Matrix12 = Eigen::Matrix<double, 12, 12>;

class CountedCost : public Cost {
 public:
  explicit CountedCost(std::shared_ptr<const Cost> cost) : cost_(std::move(cost)) {}
  std::size_t size() const override { return cost_->size(); }
  std::string name() const override { return "counted"; }
  mutable std::atomic<int> passes = 0, passes_on_other_threads = 0;

 private:
  Linearization evaluate(const Pose& T, Matches* matches) const override {
    ++passes;
    if (std::this_thread::get_id() != maker_) ++passes_on_other_threads;
    return matches != nullptr ? cost_->linearize(T, *matches) : cost_->linearize(T);
  }
  std::shared_ptr<const Cost> cost_;
  std::thread::id maker_ = std::this_thread::get_id();
};

class Factor : public testing::Test {
 protected:
  /// The poses after a step of the target (first six) and of the source.
  gtsam::Values values(const Vector12& step = Vector12::Zero()) const {
    gtsam::Values result;
    result.insert(0, to_gtsam(T_world_target).retract(step.head<6>()));
    result.insert(1, to_gtsam(T_world_target * T).retract(step.tail<6>()));
    return result;
  }
  Pose relative(const Vector12& step) const { return se3_exp(-step.head<6>()) * T * se3_exp(step.tail<6>()); }
  std::shared_ptr<const Cost> cost() const { return make_cost(target, source, options); }

  /// The gradient in the last column, after the Hessian.
  static Eigen::MatrixXd derivatives(const gtsam::GaussianFactor& factor) {
    Eigen::MatrixXd augmented = factor.augmentedInformation().topRows(6 * factor.size());
    augmented.rightCols(1) *= -1;
    return augmented;
  }

  const ScanSet set = small_set(Scene::room);
  const Scan target{set.clouds[0]}, source{set.clouds[1]};
  const Pose T_world_target = nudge(30, -50, 100, 4, 5, 6);
  Pose T = set.T_target_source(0, 1) * nudge(0.3, -0.2, 0.6, 0.03, -0.02, 0.01);
  CostOptions options;
};

class EachFactor : public Factor, public testing::WithParamInterface<Method> {
 protected:
  EachFactor() { options.method = GetParam(); }
};

INSTANTIATE_TEST_SUITE_P(, EachFactor, testing::ValuesIn(geometric_methods), testing::PrintToStringParamName());

TEST_P(EachFactor, AllBlocksAgreeWithFiniteDifferences) {
  const ReferenceCost reference(target, source, options);
  const std::vector<ReferenceCost::Match> matches = reference.match(T);
  constexpr double h = 1e-7;
  Vector12 g;
  std::vector<Eigen::Matrix<double, 3, 4>> slopes;
  for (int k = 0; k < 12; ++k) {
    const Pose ahead = relative(h * Vector12::Unit(k)), behind = relative(-h * Vector12::Unit(k));
    g[k] = (reference.cost(matches, ahead) - reference.cost(matches, behind)) / (2 * h);
    slopes.emplace_back((ahead.affine() - behind.affine()) / (2 * h));
  }
  Matrix12 H = Matrix12::Zero();
  for (const auto& [p, mean, M] : matches) {
    Eigen::Matrix<double, 3, 12> J;
    for (int k = 0; k < 12; ++k) J.col(k) = -slopes[k] * p.homogeneous();
    const Eigen::Vector3d r = mean - T * p;
    H += 2 * reference.score(r.dot(M * r)).slope * J.transpose() * M * J;
  }

  const Eigen::MatrixXd binary = derivatives(*MatchingFactor(0, 1, cost()).linearize(values()));
  EXPECT_LT(block_error(binary.leftCols(12), H), 1e-4);
  EXPECT_LT(relative_error(binary.col(12), g), 1e-3);
  const Eigen::MatrixXd unary = derivatives(*MatchingFactor(to_gtsam(T_world_target), 1, cost()).linearize(values()));
  EXPECT_LT(block_error(unary.leftCols(6), H.bottomRightCorner<6, 6>()), 1e-4);
  EXPECT_LT(relative_error(unary.col(6), g.tail<6>()), 1e-3);
}

TEST_P(EachFactor, ItsLinearizationStartsAtItsError) {
  const MatchingFactorOptions weighted = {0.25};
  for (const MatchingFactor& factor :
       {MatchingFactor(0, 1, cost(), weighted), MatchingFactor(to_gtsam(T_world_target), 1, cost(), weighted)}) {
    const double expected = 0.25 * cost()->linearize(T).cost;
    EXPECT_NEAR(factor.error(values()), expected, 1e-6 * expected);
    EXPECT_DOUBLE_EQ(factor.linearize(values())->error(values().zeroVectors()), factor.error(values()));
  }
}

TEST_P(EachFactor, KeepsAtMostEightBytesAPoint) {
  MatchingFactorOptions held;
  held.matches.hold_through_trials = true;
  const MatchingFactor plain(0, 1, cost()), holding(0, 1, cost(), held);
  EXPECT_EQ(plain.inliers(values()), holding.inliers(values()));
  EXPECT_GT(plain.inlier_fraction(values()), 0.5);
  EXPECT_LT(plain.memory_bytes(), 2000);
  EXPECT_GT(holding.memory_bytes(), 4 * source.size());
  EXPECT_LT(holding.memory_bytes(), 8 * source.size());
}

TEST_F(Factor, FullNewtonIsTheSecondDerivativeInAllBlocks) {
  options.method = Method::ndt;
  options.ndt = {NdtSearch::direct7, 0.55, 0.3, NdtCovariance::spread, NdtHessian::full_newton, false, false};
  options.resolution = 2;
  T = T * nudge(4, -3, 8, 0.3, 0.2, -0.2);
  const ReferenceCost reference(target, source, options);
  const std::vector<ReferenceCost::Match> matches = reference.match(T);
  constexpr double h = 1e-4;
  const Matrix12 numerical = Matrix12::NullaryExpr([&](int i, int j) {
    const auto at = [&](double a, double b) {
      return reference.cost(matches, relative(a * Vector12::Unit(i) + b * Vector12::Unit(j)));
    };
    return (at(h, h) - at(h, -h) - at(-h, h) + at(-h, -h)) / (4 * h * h);
  });
  const auto error = [&] {
    return block_error(MatchingFactor(0, 1, cost()).linearize(values())->information(), numerical);
  };
  EXPECT_LT(error(), 1e-4);
  options.ndt.hessian = NdtHessian::weighted_newton;
  EXPECT_GT(error(), 1e-2) << "H3 is too small here to be tested";
}

TEST_F(Factor, GuardsLeaveNoIndefiniteHessian) {
  options.method = Method::ndt;
  const auto indefinite_ones = [&](NdtHessian hessian, bool residual_guard, bool eigenvalue_guard) {
    options.ndt.hessian = hessian;
    options.ndt.residual_guard = residual_guard;
    options.ndt.eigenvalue_guard = eigenvalue_guard;
    const MatchingFactor factor(0, 1, cost());
    std::mt19937 random(7);
    std::normal_distribution<double> normal;
    int count = 0;
    for (int i = 0; i < 150; ++i) {
      const Vector12 step = Vector12::NullaryExpr([&] { return normal(random) * std::pow(10, -3 + i / 45.0); });
      const Eigen::VectorXd values_of_H =
          factor.linearize(values(step))->information().selfadjointView<Eigen::Upper>().eigenvalues();
      count += values_of_H[0] < -1e-7 * values_of_H[11] ? 1 : 0;
    }
    return count;
  };
  for (const NdtHessian hessian : {NdtHessian::weighted_newton, NdtHessian::full_newton}) {
    EXPECT_GT(indefinite_ones(hessian, false, false), 10);
    EXPECT_EQ(indefinite_ones(hessian, true, true), 0);
    EXPECT_EQ(indefinite_ones(hessian, false, true), 0);
  }
  EXPECT_EQ(indefinite_ones(NdtHessian::weighted_newton, true, false), 0);
}

TEST_F(Factor, DoesNotEvaluateAPoseTwice) {
  const auto counted = std::make_shared<CountedCost>(cost());
  const MatchingFactor factor(0, 1, counted);
  factor.error(values());
  factor.linearize(values());
  factor.inliers(values());
  EXPECT_EQ(counted->passes, 1);
  factor.error(values(Vector12::Constant(1e-3)));
  EXPECT_EQ(counted->passes, 2);
  EXPECT_THAT(factor.counts(), testing::FieldsAre(1, 2, 2));
}

TEST_F(Factor, KeepsMatchesWithinItsTolerancesAndThroughTrials) {
  MatchingFactorOptions control;
  control.matches = {0.01, 0.05, true};
  const MatchingFactor factor(0, 1, cost(), control);
  const auto updates_after_linearizing = [&](int coordinate, double step) {
    factor.linearize(values(step * Vector12::Unit(coordinate)));
    return factor.counts().match_updates;
  };
  EXPECT_EQ(updates_after_linearizing(9, 0), 1);
  EXPECT_EQ(updates_after_linearizing(9, 0.04), 1);
  EXPECT_EQ(updates_after_linearizing(6, 0.009), 1);
  factor.error(values(Vector12::Unit(9)));
  EXPECT_EQ(factor.counts().match_updates, 1);
  EXPECT_EQ(updates_after_linearizing(6, 0.011), 2);
  EXPECT_EQ(updates_after_linearizing(9, 0.06), 3);
}

TEST_F(Factor, ABatchEvaluatesItsMovedMembersTogether) {
  const auto counted = std::make_shared<CountedCost>(cost());
  MatchingFactorOptions batched;
  batched.batch = FactorBatch();
  const MatchingFactor binary(0, 1, counted, batched), unary(to_gtsam(T_world_target), 1, counted, batched),
      elsewhere(1, 2, counted, batched);
  EXPECT_EQ(binary.error(values()), MatchingFactor(0, 1, cost()).error(values()));
  EXPECT_EQ(counted->passes, 2);
  unary.linearize(values());
  binary.error(values(1e-3 * Vector12::Unit(0)));
  EXPECT_EQ(counted->passes, 3);
}

TEST_F(Factor, ShowsItsScansAndHeldMatchesWithoutSearching) {
  MatchingFactorOptions holding;
  holding.matches.hold_through_trials = true;
  const MatchingFactor factor(0, 1, cost(), holding);
  EXPECT_EQ(&factor.target().points(), &target.points());
  EXPECT_EQ(&factor.source().points(), &source.points());
  factor.linearize(values());
  const gtsam::Values trial = values(0.2 * Vector12::Unit(9));
  const double error = factor.error(trial);
  const std::size_t inliers = factor.inliers(trial);
  const std::vector<Correspondence> held = factor.correspondences(trial), first = correspondences_of(*cost(), T);
  EXPECT_EQ(factor.counts().match_updates, 1);
  double sum = 0;
  for (std::size_t i = 0; i < held.size(); ++i) {
    sum += held[i].cost;
    ASSERT_EQ(held[i].target, first[i].target);
  }
  EXPECT_NEAR(sum, error, 1e-5 * error);
  EXPECT_EQ(std::count_if(held.begin(), held.end(), [](const Correspondence& each) { return each.inlier; }), inliers);
  EXPECT_THAT([&] { MatchingFactor(0, 1, std::make_shared<CountedCost>(cost())).source(); }, is_refused_for("counted"));
}

TEST_F(Factor, EachCloneOfABatchedGraphIsABatchOfItsOwn) {
  const auto counted = std::make_shared<CountedCost>(cost());
  MatchingFactorOptions batched;
  batched.batch = FactorBatch();
  gtsam::NonlinearFactorGraph graph;
  for (int i = 0; i < 3; ++i) graph.emplace_shared<MatchingFactor>(0, 1, counted, batched);
  const gtsam::NonlinearFactorGraph first = graph.clone(), second = graph.clone(),
                                    swapped = graph.rekey({{0, 1}, {1, 0}});
  first[0]->error(values());
  EXPECT_EQ(counted->passes, 3);
  first.error(values());
  EXPECT_EQ(counted->passes, 3);
  EXPECT_EQ(second.error(values()), first.error(values()));
  EXPECT_EQ(counted->passes, 6);
  EXPECT_DOUBLE_EQ(swapped.error(values()), 3 * MatchingFactor(1, 0, cost()).error(values()));
}

TEST_F(Factor, ABatchKeepsToItsThreads) {
  const auto counted = std::make_shared<CountedCost>(cost());
  MatchingFactorOptions batched;
  batched.batch = FactorBatch(1);
  gtsam::NonlinearFactorGraph graph;
  for (int i = 0; i < 200; ++i) graph.emplace_shared<MatchingFactor>(0, 1, counted, batched);
  graph.clone().error(values());
  graph.error(values());
  EXPECT_EQ(counted->passes_on_other_threads, 0);
  EXPECT_THAT([] { FactorBatch(-1); }, is_refused_for("threads"));
}

TEST_F(Factor, ClonesPrintsAndCompares) {
  const gtsam::Key x4 = gtsam::Symbol('x', 4), x5 = gtsam::Symbol('x', 5);
  const auto shared = cost();
  const MatchingFactor factor(0, 1, shared);
  EXPECT_TRUE(factor.equals(*factor.clone()));
  EXPECT_EQ(factor.clone()->error(values()), factor.error(values()));
  for (const MatchingFactor& other : {MatchingFactor(1, 0, shared), MatchingFactor(0, 1, cost()),
                                      MatchingFactor(0, 1, shared, {2}), MatchingFactor(gtsam::Pose3(), 1, shared)}) {
    EXPECT_FALSE(factor.equals(other));
  }
  EXPECT_FALSE(MatchingFactor(gtsam::Pose3(), 1, shared).equals(MatchingFactor(to_gtsam(T), 1, shared)));
  testing::internal::CaptureStdout();
  factor.rekey(gtsam::KeyVector{x4, x5})->print("a ");
  EXPECT_THAT(testing::internal::GetCapturedStdout(), testing::StartsWith("a MatchingFactor(x4, x5): gicp"));
  EXPECT_THAT([&] { return MatchingFactor(0, 1, nullptr); }, is_refused_for("null"));
  EXPECT_THAT([&] { return MatchingFactor(0, 1, shared, {0}); }, is_refused_for("weight"));
}

TEST_F(Factor, IsSafeOnSeveralThreadsWithItsClones) {
  MatchingFactorOptions batched;
  batched.batch = FactorBatch();
  const MatchingFactor factor(0, 1, cost(), batched), beside(1, 0, cost(), batched);
  std::vector<gtsam::Values> poses;
  std::vector<double> expected;
  for (int i = 0; i < 4; ++i) {
    poses.push_back(values(0.01 * i * Vector12::Unit(9)));
    expected.push_back(factor.error(poses.back()));
  }
  std::vector<std::thread> threads;
  threads.reserve(poses.size());
  for (std::size_t i = 0; i < poses.size(); ++i) {
    threads.emplace_back([&, i] {
      for (int round = 0; round < 15; ++round) {
        EXPECT_EQ(factor.error(poses[i]), expected[i]);
        EXPECT_DOUBLE_EQ(factor.clone()->linearize(poses[i])->error(poses[i].zeroVectors()), expected[i]);
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
}

TEST_F(Factor, CanBeWeighedLikeAMeasurement) {
  const MatchingFactor factor(0, 1, cost(), {weight_for_deviation(*cost(), T, 0.02)});
  EXPECT_NEAR(factor.linearize(values())->information().diagonal().tail<3>().mean(), 1 / (0.02 * 0.02), 0.01);
}

TEST_F(Factor, LoosePosesAreNamed) {
  gtsam::Values poses = values();
  poses.insert(2, to_gtsam(translation_by({500, 0, 0})));
  poses.insert(3, to_gtsam(translation_by({500, 0, 0}) * T));
  gtsam::NonlinearFactorGraph graph;
  graph.emplace_shared<MatchingFactor>(to_gtsam(T_world_target), 1, cost());
  graph.emplace_shared<MatchingFactor>(0, 1, cost());
  EXPECT_NO_THROW(check_anchored(graph, poses));
  graph.emplace_shared<MatchingFactor>(1, 2, cost());
  graph.emplace_shared<MatchingFactor>(2, 3, cost());
  EXPECT_THAT([&] { check_anchored(graph, poses); }, is_refused_for("fixed pose: 2, 3"));
}

}  // namespace
}  // namespace scanfactor::fixtures
