#include "scanfactor/tracking.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "common/se3.hpp"
#include "scanfactor/solver.hpp"
#include "support/camera_scenes.hpp"

namespace scanfactor {
namespace {

using fixtures::mounted_camera;
using fixtures::turned_poses;

const Vector6 tracking_offset{0.01, -0.02, 0.015, 0.05, -0.04, 0.03};

StereoPair verged_pair() {
  StereoPair cameras = rectified_pair(mounted_camera(), 0.4);
  cameras.right.T_body_camera = cameras.right.T_body_camera * se3_exp(Vector6{0.02, -0.1, 0.01, 0, 0.02, 0});
  cameras.right.fx = 500;
  return cameras;
}

/// Mono and stereo matches with unequal sigmas.
std::vector<PixelMatch> mixed_matches(const Pose& T_world_body, double noise) {
  std::vector<PixelMatch> matches = fixtures::stereo_matches(verged_pair(), T_world_body, 101, noise);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (i % 3 == 0) matches[i].right_pixel.reset();
    matches[i].sigma = 1 + static_cast<double>(i % 4) / 2;
  }
  return matches;
}

Pose tracked_from(const Cost& cost, const Pose& initial) {
  SolverOptions options;
  options.tolerance = 1e-10;
  const Solution solution = minimize(cost, initial, options);
  EXPECT_TRUE(solution.converged);
  return solution.T_target_source;
}

TEST(Tracking, EachKernelGivesItsFormulaAndItsGradientAtAnyRotation) {
  constexpr double c = 3;
  const std::vector<std::pair<RobustKernel, double (*)(double)>> formulas = {
      {RobustKernel::none, [](double s) { return s; }},
      {RobustKernel::truncated, [](double s) { return std::min(s, c * c); }},
      {RobustKernel::huber, [](double s) { return s < c * c ? s : 2 * c * std::sqrt(s) - c * c; }},
      {RobustKernel::cauchy, [](double s) { return c * c * std::log(1 + s / (c * c)); }},
      {RobustKernel::geman_mcclure, [](double s) { return c * c * s / (c * c + s); }},
      {RobustKernel::welsch, [](double s) { return c * c * (1 - std::exp(-s / (c * c))); }}};
  const StereoPair cameras = verged_pair();
  for (const auto& [kernel, formula] : formulas) {
    for (const Pose& pose : turned_poses()) {
      const std::vector<PixelMatch> matches = mixed_matches(pose, 3);
      double expected = 0;
      for (const auto& [point, left, right, sigma] : matches) {
        double squared = (fixtures::pixel_of(cameras.left, pose, point) - left).squaredNorm();
        if (right) squared += (fixtures::pixel_of(cameras.right, pose, point) - *right).squaredNorm();
        expected += formula(squared / (sigma * sigma)) / 2;
      }
      TrackingOptions options;
      options.kernel = kernel;
      options.kernel_scale = c;
      const auto cost = make_tracking_cost(cameras, matches, options);
      const Linearization linear = cost->linearize(pose);
      EXPECT_NEAR(linear.cost, expected, 1e-9 * expected);
      for (int i = 0; i < 6; ++i) {
        const Vector6 step = 1e-7 * Vector6::Unit(i);
        const double rise = cost->linearize(pose * se3_exp(step)).cost - cost->linearize(pose * se3_exp(-step)).cost;
        EXPECT_NEAR(linear.g[i], rise / 2e-7, 1e-6 * linear.g.norm());
      }
    }
  }
}

TEST(Tracking, HessianIsTheGradientsDerivativeWhereResidualsVanish) {
  for (const Pose& pose : turned_poses()) {
    const auto cost = make_tracking_cost(verged_pair(), mixed_matches(pose, 0));
    const Linearization linear = cost->linearize(pose);
    EXPECT_EQ(linear.inliers, cost->size());
    for (int i = 0; i < 6; ++i) {
      const Vector6 step = 1e-6 * Vector6::Unit(i);
      const Vector6 rise = cost->linearize(pose * se3_exp(step)).g - cost->linearize(pose * se3_exp(-step)).g;
      EXPECT_TRUE(linear.H.col(i).isApprox(rise / 2e-6, 1e-7)) << "column " << i;
    }
  }
}

TEST(Tracking, ARobustKernelShrugsOffWrongMatches) {
  const Pose truth = turned_poses()[2];
  std::vector<PixelMatch> matches = fixtures::mono_matches(mounted_camera(), truth, 300, 0.5);
  for (std::size_t i = 0; i < matches.size(); i += 4) matches[i].pixel += Pixel(90, -60);
  const auto error_with = [&](RobustKernel kernel) {
    TrackingOptions options;
    options.kernel = kernel;
    const auto cost = make_tracking_cost(mounted_camera(), matches, options);
    return gap_between(tracked_from(*cost, truth * se3_exp(tracking_offset)), truth).rotation;
  };
  EXPECT_LT(error_with(RobustKernel::cauchy), 5e-4);
  EXPECT_GT(error_with(RobustKernel::none), 1e-2);
}

TEST(Tracking, APointNeverGainsByPassingBehindTheCamera) {
  const auto cost = make_tracking_cost(Pinhole{500, 500}, {{{0.1, 0, 1}, {50, 0}}});
  double previous = 0;
  for (const double forward : {0.0, 0.5, 0.9, 0.99, 0.999999, 1.0, 1.01, 2.0, 100.0}) {
    const Linearization linear = cost->linearize(translation_by({0, 0, forward}));
    EXPECT_GE(linear.cost, previous) << forward;
    EXPECT_TRUE(std::isfinite(linear.cost) && linear.H.allFinite() && linear.g.allFinite());
    EXPECT_EQ(linear.inliers, forward < 0.95 ? 1U : 0U);
    previous = linear.cost;
  }
}

TEST(Tracking, FarPointsSteerRotationAlone) {
  const Pinhole camera{500, 500};
  const std::vector<PixelMatch> far = {{{10, 5, 100}, {51, 24}}};
  TrackingOptions options;
  options.far_depth = 10;
  const Linearization plain = make_tracking_cost(camera, far)->linearize(Pose::Identity());
  const Linearization weighted = make_tracking_cost(camera, far, options)->linearize(Pose::Identity());
  const Matrix6 weights = Vector6{1, 1, 1, 0.1, 0.1, 0.1}.asDiagonal();
  EXPECT_TRUE(weighted.H.isApprox(weights * plain.H * weights));
  EXPECT_TRUE(weighted.g.isApprox(weights * plain.g));
  EXPECT_EQ(weighted.cost, plain.cost);

  const Pose truth = turned_poses()[3];
  const auto cost = make_tracking_cost(verged_pair(), mixed_matches(truth, 0), options);
  EXPECT_LT(gap_between(tracked_from(*cost, truth * se3_exp(tracking_offset)), truth).translation, 1e-8);
}

TEST(Tracking, MinimizeFindsTheCameraFromNoisyPixelsWithOrWithoutAFarDepth) {
  for (const std::optional<double> far_depth : {std::optional<double>(), std::optional(10.0)}) {
    TrackingOptions options;
    options.far_depth = far_depth;
    for (const Pose& truth : turned_poses()) {
      const auto cost = make_tracking_cost(verged_pair(), mixed_matches(truth, 0.5), options);
      const Solution solution = minimize(*cost, truth * se3_exp(5 * tracking_offset));
      EXPECT_TRUE(solution.converged);
      EXPECT_LT(gap_between(solution.T_target_source, truth).translation, 0.01);
    }
  }
}

TEST(Tracking, UtmCoordinatesLoseNothing) {
  const Pose truth = translation_by({539719.26, 4065740.41, 120}) * turned_poses()[2];
  const auto cost = make_tracking_cost(verged_pair(), mixed_matches(truth, 0));
  EXPECT_LT(gap_between(tracked_from(*cost, truth * se3_exp(tracking_offset)), truth).translation, 1e-7);
}

TEST(Tracking, RefusesBadInputByName) {
  const auto refusal = [](const Pinhole& camera, const PixelMatch& match) -> std::string {
    try {
      make_tracking_cost(camera, {match});
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
    return "accepted";
  };
  using testing::HasSubstr;
  EXPECT_THAT(refusal({}, {{0, 0, 1}, {0, 0}}), HasSubstr("fx"));
  EXPECT_THAT(refusal({1, 1}, {{0, NAN, 1}, {0, 0}}), HasSubstr("match 0"));
  EXPECT_THAT(refusal({1, 1}, {{0, 0, 1}, {0, 0}, Pixel(0, 0)}), HasSubstr("StereoPair"));
  EXPECT_THAT(refusal({1, 1}, {{0, 0, 1}, {0, 0}, std::nullopt, 0}), HasSubstr("sigma"));
}

TEST(Tracking, AMatchsTranslationWeightScalesItsColumns) {
  const Pose pose = turned_poses()[1];
  std::vector<PixelMatch> matches = mixed_matches(pose, 1);
  const Linearization plain = make_tracking_cost(verged_pair(), matches)->linearize(pose);
  for (PixelMatch& match : matches) match.translation_weight = 0.25;
  const Linearization weighed = make_tracking_cost(verged_pair(), matches)->linearize(pose);
  const Matrix6 columns = Vector6(1, 1, 1, 0.25, 0.25, 0.25).asDiagonal();
  EXPECT_TRUE(weighed.H.isApprox(columns * plain.H * columns));
  EXPECT_TRUE(weighed.g.isApprox(columns * plain.g));
  EXPECT_EQ(weighed.cost, plain.cost);
}

TEST(Tracking, AnInformationMatrixGivesItsFormulaAndItsGradient) {
  const Pose pose = turned_poses()[2];
  const StereoPair cameras = verged_pair();
  std::vector<PixelMatch> matches = mixed_matches(pose, 2);
  double expected = 0;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    PixelMatch& match = matches[i];
    Eigen::VectorXd r(match.right_pixel ? 4 : 2);
    r.head<2>() = fixtures::pixel_of(cameras.left, pose, match.point) - match.pixel;
    if (match.right_pixel) r.tail<2>() = fixtures::pixel_of(cameras.right, pose, match.point) - *match.right_pixel;
    // Every other one is singular.
    const Eigen::MatrixXd root = Eigen::MatrixXd::Random(i % 2 == 0 ? 1 : r.size(), r.size());
    match.information = root.transpose() * root;
    expected += (root * r).squaredNorm() / 2;
  }
  TrackingOptions options;
  options.kernel = RobustKernel::none;
  const auto cost = make_tracking_cost(cameras, matches, options);
  const Linearization found = cost->linearize(pose);
  EXPECT_NEAR(found.cost, expected, 1e-9 * expected);
  for (int k = 0; k < 6; ++k) {
    const auto at = [&](double step) { return cost->linearize(pose * se3_exp(step * Vector6::Unit(k))).cost; };
    EXPECT_NEAR(found.g[k], (at(1e-6) - at(-1e-6)) / 2e-6, 1e-5 * found.g.norm());
  }
  matches[0].information = Eigen::Matrix3d::Identity();
  EXPECT_THAT([&] { make_tracking_cost(cameras, matches); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("2x2")));
}

TEST(Tracking, EachFormOfTheRotationFindsThePoseByItsOwnSteps) {
  for (const Pose& pose : turned_poses()) {
    const auto cost = make_tracking_cost(verged_pair(), mixed_matches(pose, 0));
    const Pose start = pose * se3_exp(10 * tracking_offset);
    SolverOptions exact, one_step;
    exact.tolerance = 1e-10;
    one_step.max_iterations = 1;
    for (const RotationForm form :
         {RotationForm::small_angle, RotationForm::rotation_vector, RotationForm::quaternion}) {
      const Solution found = minimize_in(form, *cost, start, exact);
      EXPECT_TRUE(found.converged);
      EXPECT_LT(se3_log(found.T_target_source.inverse() * pose).norm(), 1e-7);
    }
    // The same tangent step, which the quaternion's vector part takes as a sine. They differ by 7e-4.
    const auto first_turn = [&](RotationForm form) {
      return gap_between(start, minimize_in(form, *cost, start, one_step).T_target_source).rotation;
    };
    EXPECT_NEAR(2 * std::sin(first_turn(RotationForm::quaternion) / 2), first_turn(RotationForm::small_angle), 1e-4);
  }
}

}  // namespace
}  // namespace scanfactor
