#include "common/parallel.hpp"
#include "cost/ndt_score.hpp"
#include "scanfactor/correspondences.hpp"
#include "scanfactor/text.hpp"
#include "support/expectations.hpp"
#include "support/instruction_sets.hpp"
#include "support/reference.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

struct StreetPair {
  ScanSet set = small_set();
  Scan target{set.clouds[0]}, source{set.clouds[1]};
  Pose off_the_optimum = set.T_target_source(0, 1) * nudge(0.1, -0.2, 0.4, 0.05, -0.04, 0.02);
};

CostOptions options_for(Method method) {
  CostOptions options;
  options.method = method;
  return options;
}

void expect_like_the_reference(const StreetPair& pair, const CostOptions& options) {
  const Linearization expected = ReferenceCost(pair.target, pair.source, options).linearize(pair.off_the_optimum);
  ASSERT_GT(expected.inliers, pair.source.size() / 10);
  ASSERT_LT(expected.inliers, pair.source.size());
  for (const std::int64_t target : instruction_sets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    const InstructionSet chosen(target);
    const Linearization found = make_cost(pair.target, pair.source, options)->linearize(pair.off_the_optimum);
    EXPECT_EQ(found.inliers, expected.inliers);
    EXPECT_NEAR(found.cost, expected.cost, 1e-4 * expected.cost);
    EXPECT_LT(relative_error(found.g.head<3>(), expected.g.head<3>()), 1e-3);
    EXPECT_LT(relative_error(found.g.tail<3>(), expected.g.tail<3>()), 1e-3);
    EXPECT_LT(block_error(found.H, expected.H), 1e-4);
  }
}

class EachCost : public testing::TestWithParam<Method> {
 protected:
  StreetPair pair;
  CostOptions options = options_for(GetParam());
};

INSTANTIATE_TEST_SUITE_P(, EachCost, testing::ValuesIn(geometric_methods), testing::PrintToStringParamName());

TEST_P(EachCost, AgreesWithTheReferenceUnderEveryKernel) {
  for (const RobustKernel kernel : {RobustKernel::none, RobustKernel::truncated, RobustKernel::huber,
                                    RobustKernel::cauchy, RobustKernel::geman_mcclure, RobustKernel::welsch}) {
    SCOPED_TRACE(static_cast<int>(kernel));
    options.kernel = kernel;
    expect_like_the_reference(pair, options);
  }
}

TEST_P(EachCost, ChargesAPointWithoutAMatchTheMost) {
  const auto cost = make_cost(pair.target, pair.source, options);
  for (const double distance : {1e3, 1e9, 1e300}) {
    const Linearization away = cost->linearize(translation_by({distance, 0, 0}));
    EXPECT_EQ(away.inliers, 0);
    EXPECT_TRUE(away.H.isZero(0) && away.g.isZero(0));
    for (const double shift : {0.0, 0.3, 3.0, 30.0}) {
      EXPECT_LT(cost->linearize(pair.off_the_optimum * nudge(0, 0, 0, shift, 0, 0)).cost, away.cost);
    }
  }
}

TEST_P(EachCost, GivesTheSameBitsOnOneThread) {
  const auto cost = make_cost(pair.target, pair.source, options);
  Linearization alone;
  with_threads(1, [&] { alone = cost->linearize(pair.off_the_optimum); });
  const Linearization together = cost->linearize(pair.off_the_optimum);
  EXPECT_TRUE(alone.H == together.H && alone.g == together.g && alone.cost == together.cost);
}

TEST_P(EachCost, KeepsItsMatchesWhenAsked) {
  const auto cost = make_cost(pair.target, pair.source, options);
  Matches matches;
  EXPECT_EQ(cost->linearize(pair.off_the_optimum, matches).cost, cost->linearize(pair.off_the_optimum).cost);

  const Pose moved = pair.off_the_optimum * nudge(0, 0, 1, 0.2, 0, 0);
  const ReferenceCost reference(pair.target, pair.source, options);
  const double held = reference.cost(reference.match(pair.off_the_optimum), moved);
  EXPECT_NEAR(cost->linearize(moved, matches).cost, held, 1e-4 * held);
  EXPECT_GT(std::abs(cost->linearize(moved).cost - held), 1e-3 * held);

  matches.indices.back() = 1 << 30;
  EXPECT_THAT([&] { cost->linearize(moved, matches); }, is_refused_for("another cost"));
}

TEST_P(EachCost, IsTheSameInUtmCoordinates) {
  const Pose shift = translation_by({540000, 4066000, 120});
  const ScanOptions scale = {0.5};
  const Linearization near =
      make_cost(Scan(pair.set.clouds[0], scale), pair.source, options)->linearize(pair.off_the_optimum);
  const Scan far_target(transformed(pair.set.clouds[0], shift), scale);
  const Linearization far = make_cost(far_target, pair.source, options)->linearize(shift * pair.off_the_optimum);
  EXPECT_NEAR(far.cost, near.cost, 1e-5 * near.cost);
  EXPECT_LT(block_error(far.H, near.H), 1e-4);
}

TEST_P(EachCost, TakesEmptyAndIdenticalPoints) {
  Cloud identical;
  identical.points.assign(40, {1, 2, 3});
  const Scan empty{Cloud{}}, heap(identical, {0});
  EXPECT_EQ(make_cost(empty, pair.source, options)->linearize(Pose::Identity()).inliers, 0);
  EXPECT_EQ(make_cost(pair.target, empty, options)->linearize(Pose::Identity()).cost, 0);
  const Linearization on_itself = make_cost(heap, heap, options)->linearize(Pose::Identity());
  EXPECT_EQ(on_itself.inliers, 40);
  EXPECT_TRUE(on_itself.H.allFinite() && on_itself.g.allFinite());
}

TEST(PlaneCost, ElementwiseAgreesWithTheReference) {
  CostOptions options = options_for(Method::plane);
  options.elementwise = true;
  expect_like_the_reference(StreetPair(), options);
}

TEST(GicpCost, UsesTheCloudsOwnCovariances) {
  StreetPair pair;
  for (Cloud& cloud : pair.set.clouds)
    cloud.covariances.assign(cloud.size(), Eigen::Vector3f(0.04F, 0.02F, 0.01F).asDiagonal());
  pair.target = Scan(pair.set.clouds[0]);
  pair.source = Scan(pair.set.clouds[1]);
  CostOptions options;
  options.kernel = RobustKernel::none;
  expect_like_the_reference(pair, options);
  const Linearization found = make_cost(pair.source, pair.source, options)->linearize(Pose::Identity());
  EXPECT_NEAR(found.H(5, 5) / static_cast<double>(found.inliers), 1 / (0.01 + 0.01), 1e-3);
}

TEST(NdtCost, AgreesWithTheReferenceInEveryMode) {
  const StreetPair pair;
  CostOptions options = options_for(Method::ndt);
  options.ndt.eigenvalue_guard = false;
  for (const NdtHessian hessian : {NdtHessian::weighted_newton, NdtHessian::full_newton}) {
    for (const bool guard : {false, true}) {
      options.ndt.hessian = hessian;
      options.ndt.residual_guard = guard;
      expect_like_the_reference(pair, options);
    }
  }
}

TEST(NdtCost, AgreesWithTheReferenceForEverySearchAndMap) {
  const StreetPair pair;
  CostOptions options = options_for(Method::ndt);
  options.resolution = 1.5;
  options.ndt.outlier_ratio = 0.3;
  options.ndt.regularization = 0.01;
  for (const NdtSearch search : {NdtSearch::direct1, NdtSearch::direct27}) {
    for (const NdtCovariance covariance : {NdtCovariance::spread, NdtCovariance::averaged}) {
      options.ndt.search = search;
      options.ndt.covariance = covariance;
      expect_like_the_reference(pair, options);
    }
  }
}

TEST(NdtCost, HasMagnussonsConstants) {
  CostOptions options = options_for(Method::ndt);
  options.resolution = 2;
  EXPECT_NEAR(NdtScore(options).d1, -2.217225, 1e-6);
  EXPECT_NEAR(NdtScore(options).d2, 0.433123, 1e-6);

  options.ndt.magnusson_constants = true;
  const StreetPair pair;
  for (const double side : {0.01, 1.0, 2.0, 10.0}) {
    options.resolution = side;
    const double c1 = 4.5, c2 = 0.55 / std::pow(side, 3), d3 = -std::log(c2), d1 = -std::log(c1 + c2) - d3;
    EXPECT_NEAR(NdtScore(options).d2, -2 * std::log((-std::log(c1 * std::exp(-0.5) + c2) - d3) / d1), 1e-6);
    const double far_off = make_cost(pair.target, pair.source, options)->linearize(translation_by({1e4, 0, 0})).cost;
    EXPECT_NEAR(far_off / static_cast<double>(pair.source.size()), -d1, -1e-6 * d1);
  }
}

TEST(NdtCost, TakesMoreOfH2AsItsResidualThresholdRises) {
  const StreetPair pair;
  CostOptions options = options_for(Method::ndt);
  const auto hessian = [&] { return make_cost(pair.target, pair.source, options)->linearize(pair.off_the_optimum).H; };
  const Matrix6 gauss_newton = hessian();
  options.ndt.hessian = NdtHessian::weighted_newton;
  options.ndt.eigenvalue_guard = false;
  const Matrix6 guarded = hessian();
  options.ndt.residual_threshold = 0;
  EXPECT_LT(relative_error(hessian(), gauss_newton), 1e-6);
  options.ndt.residual_threshold = 4;
  EXPECT_LT(hessian().trace(), 0.95 * guarded.trace());
  options.ndt.residual_threshold = 100;
  const Matrix6 all = hessian();
  options.ndt.residual_guard = false;
  EXPECT_EQ(hessian(), all);
}

TEST_P(EachCost, GivesEachPointsMatchResidualAndCost) {
  const auto cost = make_cost(pair.target, pair.source, options);
  const Linearization whole = cost->linearize(pair.off_the_optimum);
  const std::vector<Correspondence> all = correspondences_of(*cost, pair.off_the_optimum);
  ASSERT_EQ(all.size(), pair.source.size());
  double sum = 0;
  std::size_t inliers = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    sum += all[i].cost;
    ASSERT_EQ(all[i].source, pair.source.points()[i]);
    if (!all[i].inlier) continue;
    ++inliers;
    const Eigen::Vector3d landed = pair.off_the_optimum * all[i].source;
    ASSERT_LT((landed + all[i].residual - all[i].target.value()).norm(), 1e-9);
    const double nearest = (pair.target.points()[pair.target.nearest(landed)[0]] - landed).norm();
    const double allowed = runs_on_device(GetParam()) ? 12 * pair.target.spacing() : nearest + 1e-4;
    ASSERT_LT(all[i].residual.norm(), allowed);
  }
  EXPECT_EQ(inliers, whole.inliers);
  EXPECT_NEAR(sum, whole.cost, 1e-5 * whole.cost);
}

TEST(Costs, NameTheOptionsThatTheirMethodIgnores) {
  RegistrationOptions options;
  EXPECT_THAT(ignored_options(options), testing::IsEmpty());
  options.cost.max_distance = 1;
  options.cost.resolution = 1;
  options.cost.ndt.search = NdtSearch::direct1;
  EXPECT_THAT(ignored_options(options), testing::ElementsAre("resolution", "search"));
  options.cost.method = Method::ndt;
  options.cost.kernel_scale = 1;
  EXPECT_THAT(ignored_options(options), testing::ElementsAre("max_distance", "kernel_scale"));
}

TEST(NdtCost, IsTheSameAtAnyScale) {
  const StreetPair pair;
  const auto cost_at = [&](double scale) {
    std::vector<Cloud> clouds = pair.set.clouds;
    for (Cloud& cloud : clouds) {
      for (Eigen::Vector3d& point : cloud.points) point *= scale;
    }
    Pose T = pair.off_the_optimum;
    T.translation() *= scale;
    return make_cost(Scan(clouds[0], {0.25 * scale}), Scan(clouds[1], {0.25 * scale}), options_for(Method::ndt))
        ->linearize(T)
        .cost;
  };
  for (const double scale : {0.01, 10.0, 1000.0}) EXPECT_NEAR(cost_at(scale), cost_at(1), 1e-4 * cost_at(1));
}

TEST(Costs, ShareWhatAScanHasBuilt) {
  const StreetPair pair;
  const std::size_t bare = pair.target.memory_bytes();
  const auto first = make_cost(pair.target, pair.source, options_for(Method::vgicp));
  first->linearize(Pose::Identity());
  const std::size_t with_map = pair.target.memory_bytes();
  const auto second = make_cost(pair.target, pair.target, options_for(Method::vgicp));
  EXPECT_GT(with_map, bare);
  EXPECT_EQ(pair.target.memory_bytes(), with_map);
}

}  // namespace
}  // namespace scanfactor::fixtures
