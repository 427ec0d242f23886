#include <gmock/gmock.h>

#include <algorithm>

#include "scanfactor/graph/bundle.hpp"
#include "support/camera_scenes.hpp"
#include "support/files.hpp"

namespace scanfactor {
namespace {

constexpr RotationForm all_forms[] = {RotationForm::small_angle, RotationForm::rotation_vector,
                                      RotationForm::quaternion};

BundleSummary adjusted_with(RotationForm form, BundleProblem problem) {
  BundleOptions options;
  options.rotation = form;
  const BundleSummary summary = adjust_bundle(problem, options);
  EXPECT_TRUE(summary.converged);
  EXPECT_EQ(summary.final_cost, bundle_cost(problem));
  return summary;
}

TEST(AdjustBundle, EveryRotationFormFitsExactPixelsExactly) {
  for (const RotationForm form : all_forms) {
    const BundleSummary summary = adjusted_with(form, fixtures::ring_bundle(0));
    EXPECT_GT(summary.initial_cost, 1e5);
    EXPECT_LT(summary.final_cost, 1e-10);
  }
}

TEST(AdjustBundle, EveryRotationFormReachesTheSameOptimum) {
  const BundleProblem problem = fixtures::ring_bundle(1);
  const double optimum = adjusted_with(RotationForm::small_angle, problem).final_cost;
  constexpr double freedom = 2 * 750 - (9 * 12 + 3 * 150 - 7);
  EXPECT_NEAR(2 * optimum, freedom, 3 * std::sqrt(2 * freedom));  // Chi-squared
  for (const RotationForm form : all_forms)
    EXPECT_NEAR(adjusted_with(form, problem).final_cost, optimum, 1e-6 * optimum);
}

TEST(AdjustBundle, EveryRotationFormMatchesCeresOnARealProblem) {
  SKIP_WITHOUT_REAL_DATA();
  const BundleProblem problem = read_bundle_problem(fixtures::real_data() / "bal/problem-49-7776-pre.txt");
  for (const RotationForm form : all_forms)
    EXPECT_NEAR(adjusted_with(form, problem).final_cost, 13344.32, 0.005 * 13344.32);
}

TEST(AdjustBundle, CopesWithWhatIsSeenOnceOrNever) {
  BundleProblem problem = fixtures::ring_bundle(0);
  problem.cameras.emplace_back();
  problem.landmarks.insert(problem.landmarks.end(), {{1, 1, 1}, {7, 8, 9}});
  problem.observations.push_back({3, 150, {20, 30}});
  EXPECT_LT(adjust_bundle(problem).final_cost, 1e-10);
  EXPECT_EQ(problem.landmarks.back(), Eigen::Vector3d(7, 8, 9));
  EXPECT_EQ(problem.cameras.back().focal_length, 1);
}

TEST(AdjustBundle, GivesTheSameBitsOnOneThread) {
  BundleProblem on_all = fixtures::ring_bundle(1);
  BundleProblem on_one = on_all;
  BundleOptions options;
  options.threads = 1;
  adjust_bundle(on_all);
  adjust_bundle(on_one, options);
  EXPECT_TRUE(on_all.landmarks == on_one.landmarks);
}

TEST(AdjustBundle, ReportsEachStepAndTheIterationLimit) {
  BundleProblem problem = fixtures::ring_bundle(1);
  std::vector<double> costs;
  BundleOptions options;
  options.max_iterations = 2;
  options.on_iteration = [&](int /*iteration*/, double cost) { costs.push_back(cost); };
  const BundleSummary summary = adjust_bundle(problem, options);
  EXPECT_FALSE(summary.converged);
  ASSERT_EQ(costs.size(), 2U);
  EXPECT_GT(costs[0], costs[1]);
  EXPECT_NEAR(costs[1], summary.final_cost, 1e-9 * summary.final_cost);

  options.max_iterations = 0;
  EXPECT_THAT([&] { adjust_bundle(problem, options); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("max_iterations")));
}

}  // namespace
}  // namespace scanfactor
