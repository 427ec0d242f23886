#include <random>

#include "scanfactor/align.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

using Surface = Eigen::Vector3d (*)(double, double);

/// Points at random places (u, v), each from -1 to 1, with 1 cm of noise.
Cloud sampled(Surface surface, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> place(-1, 1);
  std::normal_distribution<double> noise(0, 0.01);
  Cloud cloud;
  while (cloud.size() < 15000) {
    const double u = place(random), v = place(random);
    cloud.points.emplace_back(surface(u, v) + Eigen::Vector3d{noise(random), noise(random), noise(random)});
  }
  return cloud;
}

/// How much of `step` lies in the span of `directions`, from 0 to 1.
double share_spanned(const std::vector<Vector6>& directions, const Vector6& step) {
  Eigen::MatrixXd span(6, directions.size());
  for (std::size_t i = 0; i < directions.size(); ++i) span.col(static_cast<int>(i)) = directions[i];
  return (span * (span.transpose() * span).inverse() * span.transpose() * step).norm() / step.norm();
}

class EachVerdict : public testing::TestWithParam<Method> {
 protected:
  EachVerdict() { options.cost.method = GetParam(); }

  /// The clouds coincide at the identity, and the start is off along the weak coordinates and along z.
  void expect_weak(const Cloud& target, const Cloud& source, const std::vector<int>& coordinates) const {
    Vector6 drift = Vector6::Zero();
    for (const int k : coordinates) drift[k] = k < 3 ? 0.03 : 0.3;
    const Alignment found = align(target, source, se3_exp(drift) * nudge(0, 0, 0, 0, 0, 0.05), options);
    EXPECT_EQ(found.status, Status::degenerate);
    ASSERT_EQ(found.weak_directions.size(), coordinates.size());
    for (const int k : coordinates) {
      EXPECT_GT(share_spanned(found.weak_directions, Vector6::Unit(k)), 0.99);
      EXPECT_GT(found.covariance(k, k), 100 * found.covariance(1, 1));
    }
    EXPECT_TRUE(is_near(found.T_target_source, se3_exp(drift), 0.015, 0.2));
  }

  AlignOptions options;
};

INSTANTIATE_TEST_SUITE_P(, EachVerdict, testing::ValuesIn(geometric_methods), testing::PrintToStringParamName());

TEST_P(EachVerdict, ACorridorHidesItsAxis) {
  const ScanSet set = small_set(Scene::corridor);
  expect_weak(transformed(set.clouds[0], set.T_target_source(1, 0)), set.clouds[1], {3});
}

TEST_P(EachVerdict, APlaneHidesTwoShiftsAndATurn) {
  const Surface plane = [](double u, double v) { return Eigen::Vector3d(8 * u, 8 * v, -1); };
  expect_weak(sampled(plane, 1), sampled(plane, 2), {2, 3, 4});
}

TEST_P(EachVerdict, ATunnelHidesAShiftAndATurn) {
  const Surface tunnel = [](double u, double v) {
    return Eigen::Vector3d(15 * u, 3 * std::cos(pi * v), 3 * std::sin(pi * v));
  };
  expect_weak(sampled(tunnel, 1), sampled(tunnel, 2), {0, 3});
}

TEST_P(EachVerdict, DisjointCloudsHaveNoOverlap) {
  const ScanSet set = small_set();
  const Pose away = translation_by({500, 0, 0});
  const Alignment found = align(set.clouds[0], set.clouds[1], away, options);
  EXPECT_EQ(found.status, Status::no_overlap);
  EXPECT_TRUE(is_near(found.T_target_source, away, 1e-9, 1e-9));
  EXPECT_GT(found.covariance.diagonal().minCoeff(), 0.5);
}

TEST_P(EachVerdict, AnotherPlaceFitsPoorlyThoughItsGroundMatches) {
  SimulationOptions sensor;
  sensor.rings = 32;
  sensor.step = 20;
  sensor.scans = 16;
  const Simulator street(sensor);
  const Alignment found = align(street.scan(0), street.scan(15), Pose::Identity(), options);
  EXPECT_EQ(found.status, Status::poor_fit);
  EXPECT_GT(found.inlier_fraction, 0.1);
}

TEST_P(EachVerdict, NoWrongPoseIsTrustedFromFarStarts) {
  for (const Scene scene : {Scene::street, Scene::room}) {
    const ScanSet set = small_set(scene);
    const Pose truth = set.T_target_source(0, 1);
    int wrong = 0;
    for (int heading = 0; heading < 360; heading += 45) {
      const Alignment found = align(set.clouds[0], set.clouds[1], truth * nudge(0, 0, heading, 1, -0.5, 0), options);
      const bool right = is_near(found.T_target_source, truth, 0.2, 2);
      const bool precise = is_near(found.T_target_source, truth, 0.02, 0.2);
      EXPECT_TRUE(found.trusted() ? right : !precise) << to_string(found.status) << " with a fit of " << found.fit
                                                      << " in the " << set.name << ", heading " << heading;
      wrong += right ? 0 : 1;
    }
    EXPECT_GT(wrong, 0);
  }
}

TEST(Verdict, SaysWhenItRanOutOfIterations) {
  const ScanSet set = small_set();
  AlignOptions options;
  options.levels = 1;
  options.solver.max_iterations = 1;
  const Pose start = set.T_target_source(0, 1) * nudge(0, 0, 0.2, 0.05, 0, 0);
  EXPECT_EQ(align(set.clouds[0], set.clouds[1], start, options).status, Status::iteration_limit);
}

TEST(Verdict, CovarianceIsForStepsOfTheSourcesFrame) {
  const ScanSet set = small_set();
  const Pose truth = set.T_target_source(0, 1);
  AlignOptions options;
  options.scan.voxel_size = 0.5;
  options.levels = 1;
  const Pose shift = translation_by({64, -32, 16});
  const Matrix6 here = align(set.clouds[0], set.clouds[1], truth, options).covariance;
  const Matrix6 there =
      align(set.clouds[0], transformed(set.clouds[1], shift), truth * shift.inverse(), options).covariance;
  EXPECT_LT(block_error(there, adjoint(shift) * here * adjoint(shift).transpose()), 0.01);
}

/// The root mean square error of the trusted poses over repeated scans, as a multiple of the reported deviation, for
/// each coordinate.
Vector6 errors_over_deviations(Method method) {
  constexpr int repeats = 30;
  SimulationOptions sensor;
  sensor.scene = Scene::room;
  sensor.scans = 2;
  sensor.rings = 32;
  sensor.columns = 360;
  AlignOptions options;
  options.cost.method = method;
  Vector6 squared_errors = Vector6::Zero(), variances = Vector6::Zero();
  int trusted = 0;
  for (sensor.seed = 0; sensor.seed < repeats; ++sensor.seed) {
    // With one fixed pair of viewpoints, the error from where the beams happen to fall would never vary.
    sensor.step = 0.2 + 0.05 * static_cast<double>(sensor.seed);
    const ScanSet set = simulated_set(sensor);
    const Alignment found = align(set.clouds[0], set.clouds[1], set.T_target_source(0, 1), options);
    if (!found.trusted()) continue;
    ++trusted;
    squared_errors += se3_log(found.T_target_source.inverse() * set.T_target_source(0, 1)).cwiseAbs2();
    variances += found.covariance.diagonal();
  }
  EXPECT_GE(trusted, repeats * 9 / 10);
  return squared_errors.cwiseQuotient(variances).cwiseSqrt();
}

TEST(Verdict, CovarianceFollowsTheSpreadOfPointToPlaneWhichItModels) {
  const Vector6 ratios = errors_over_deviations(Method::plane);
  EXPECT_GT(ratios.minCoeff(), 1.0 / 3) << ratios.transpose();
  EXPECT_LT(ratios.maxCoeff(), 3) << ratios.transpose();
}

TEST(Verdict, CovarianceHoldsWhereNeighbouringPointsErrAlike) {
  const ScanSet set = simulated_set({Scene::room, 1});
  double squares = 0;
  constexpr int repeats = 20;
  for (int i = 0; i < repeats; ++i) {
    // Ranges that are off by up to a centimetre, in waves of about 30 degrees. Far longer ones would move a whole
    // wall, which nothing can tell from a move of the sensor.
    Cloud warped = set.clouds[0];
    const Eigen::Vector3d wave = 12 * Eigen::Vector3d(std::cos(i), std::sin(i), std::cos(2.3 * i));
    for (Eigen::Vector3d& point : warped.points)
      point += 0.01 * std::sin(wave.dot(point.normalized()) + i) * point.normalized();
    const Alignment found = align(set.clouds[0], warped);
    squares +=
        found.T_target_source.translation().squaredNorm() / found.covariance.diagonal().tail<3>().sum() / repeats;
  }
  EXPECT_THAT(std::sqrt(squares), testing::AllOf(testing::Gt(0.5), testing::Lt(2)));
}

TEST_P(EachVerdict, CovarianceIsNotFarTooSmall) { EXPECT_LT(errors_over_deviations(GetParam()).maxCoeff(), 3); }

}  // namespace
}  // namespace scanfactor::fixtures
