#include "support/expectations.hpp"
#include "support/family_reference.hpp"
#include "support/instruction_sets.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

ScanSet moving_room() {
  SimulationOptions sensor;
  sensor.scene = Scene::room;
  sensor.scans = 2;
  sensor.rings = 32;
  sensor.columns = 360;
  sensor.motion_distortion = true;
  return simulated_set(sensor);
}

class FamilyCost : public testing::TestWithParam<Method> {
 protected:
  FamilyCost() { options.method = GetParam(); }

  static Scan scan_of(const Cloud& cloud) {
    return entry_of(GetParam()).family == MethodFamily::loam ? Scan(extract_features(cloud), {0.25})
                                                             : Scan(cloud, {0.25});
  }

  /// A cost of one pose fills the first block.
  SweepLinearization fast() const {
    if (size == 12) return make_sweep_cost(target, source, options)->linearize(begin, end);
    const Linearization rigid = make_cost(target, source, options)->linearize(begin);
    SweepLinearization sum;
    sum.H.topLeftCorner<6, 6>() = rigid.H;
    sum.g.head<6>() = rigid.g;
    sum.cost = rigid.cost;
    return sum;
  }

  void expect_like_the_reference() const {
    const SweepLinearization expected = FamilyReference(target, source, options, begin, end).linearize(begin, end);
    for (const std::int64_t each : instruction_sets()) {
      SCOPED_TRACE(hwy::TargetName(each));
      const InstructionSet chosen(each);
      const SweepLinearization found = fast();
      EXPECT_NEAR(found.cost, expected.cost, 1e-4 * expected.cost);
      EXPECT_LT(relative_error(found.g, expected.g), 1e-3);
      EXPECT_LT(block_error(found.H.topLeftCorner(size, size), expected.H.topLeftCorner(size, size)), 1e-4);
    }
  }

  const int size = entry_of(GetParam()).family == MethodFamily::continuous_time ? 12 : 6;
  const ScanSet set = moving_room();
  const Scan target = scan_of(set.clouds[0]), source = scan_of(set.clouds[1]);
  const Pose begin = set.T_target_source(0, 1) * nudge(0.3, -0.2, 0.6, 0.03, -0.02, 0.01);
  Pose end = size == 12 ? begin * nudge(1, -2, 4, 0.1, 0.05, -0.03) : begin;
  CostOptions options;
};

INSTANTIATE_TEST_SUITE_P(, FamilyCost,
                         testing::Values(Method::loam, Method::loam_edge, Method::loam_plane, Method::color,
                                         Method::color_icp, Method::color_gicp, Method::ct_icp, Method::ct_gicp),
                         name_of_method);

TEST_P(FamilyCost, AgreesWithTheReference) { expect_like_the_reference(); }

TEST_P(FamilyCost, AgreesWithTheReferenceUnderOtherOptions) {
  const double with_defaults = fast().cost;
  options.validate_scan_lines = true;
  options.photometric_weight = 0.6;
  if (size == 12) end = begin * nudge(5, -10, 25, 0.5, 0.2, -0.1);
  EXPECT_NE(fast().cost, with_defaults);
  options.kernel = RobustKernel::huber;
  expect_like_the_reference();
}

TEST_P(FamilyCost, GradientAgreesWithFiniteDifferences) {
  constexpr double h = 1e-6;
  const FamilyReference held(target, source, options, begin, end);
  const auto cost_after = [&](const Eigen::VectorXd& step) {
    return held.cost(begin * se3_exp(step.head(6)), end * se3_exp(step.tail(6)));
  };
  Eigen::VectorXd numerical(12);
  for (int k = 0; k < 12; ++k) {
    const Eigen::VectorXd step = h * Eigen::VectorXd::Unit(12, k);
    numerical[k] = (cost_after(step) - cost_after(-step)) / (2 * h);
  }
  EXPECT_LT(relative_error(fast().g, numerical), 1e-3);
}

TEST_P(FamilyCost, ChargesAPointWithoutAMatchTheMost) {
  const Pose away = translation_by({1e4, 0, 0});
  const double most = size == 12 ? make_sweep_cost(target, source, options)->linearize(away, away).cost
                                 : make_cost(target, source, options)->linearize(away).cost;
  EXPECT_NEAR(most, FamilyReference(target, source, options, away, away).cost(away, away), 1e-5 * most);
  EXPECT_LT(fast().cost, most);
}

TEST(LoamCost, KeepsTheMatchesOfBothItsParts) {
  const ScanSet set = small_set(Scene::room);
  const Scan target(extract_features(set.clouds[0])), source(extract_features(set.clouds[1]));
  CostOptions options;
  options.method = Method::loam;
  const Pose T = set.T_target_source(0, 1), moved = T * nudge(0, 0, 2, 0.2, 0, 0);
  const auto cost = make_cost(target, source, options);
  Matches matches;
  cost->linearize(T, matches);
  const double held = FamilyReference(target, source, options, T, T).cost(moved, moved);
  EXPECT_NEAR(cost->linearize(moved, matches).cost, held, 1e-4 * held);
  EXPECT_GT(std::abs(cost->linearize(moved).cost - held), 1e-3 * held);
}

TEST(IntensityGradients, LieInTheTangentPlane) {
  const Eigen::Vector3d normal = Eigen::Vector3d(1, 2, 2) / 3, slope(30, -10, 20);
  const Eigen::Vector3d u = normal.unitOrthogonal(), v = normal.cross(u);
  Cloud ramp;
  for (int i = 0; i < 30; ++i) {
    for (int j = 0; j < 30; ++j) {
      ramp.points.emplace_back(normal + 0.1 * i * u + 0.11 * j * v);
      ramp.intensities.push_back(static_cast<float>(slope.dot(ramp.points.back())));
    }
  }
  const Scan scan(ramp, {0});
  const IntensityGradients& gradients = ScanData::of(scan)->gradients();
  const Eigen::Vector3d expected = slope - slope.dot(normal) * normal;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const Row& found = gradients.rows[i];
    ASSERT_LT(relative_error(Eigen::Vector3d(found.x, found.y, found.z), expected), 0.03);
  }
  EXPECT_NEAR(gradients.length_of_unit * expected.norm(), 1, 0.02);
}

}  // namespace
}  // namespace scanfactor::fixtures
