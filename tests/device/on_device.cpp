#include "device/on_device.hpp"

#include "cost/sums.hpp"

namespace scanfactor {

void OnDevice::SetUp() {
  try {
    device_.emplace(GetParam());
  } catch (const DeviceError& error) {
    // A device that is there and cannot compile the kernels is a failure.
    ASSERT_THAT(error.what(), testing::ContainsRegex("^no (OpenCL|CUDA) device"));
    GTEST_SKIP() << error.what();
  }
}

const fixtures::ScanSet& OnDevice::street() {
  static const fixtures::ScanSet set = fixtures::small_set(Scene::street, 6);
  return set;
}

Scan OnDevice::scan(std::size_t i) { return Scan(street().clouds[i], {0.4}); }

Pose OnDevice::near_truth() {
  return street().T_target_source(0, 1) * fixtures::nudge(0.2, -0.1, 0.4, 0.05, -0.03, 0.02);
}

CostOptions OnDevice::on_cpu(Method method) {
  CostOptions options;
  options.method = method;
  return options;
}

CostOptions OnDevice::on_device(CostOptions options) const {
  options.device = device_;
  return options;
}

INSTANTIATE_TEST_SUITE_P(BackEnds, OnDevice, testing::Values(DeviceKind::opencl, DeviceKind::cuda),
                         [](const auto& kind) { return kind.param == DeviceKind::cuda ? "cuda" : "opencl"; });

// A float has 7 digits, and the weights' condition number of 1,000 takes 3.
void expect_close(const Linearization& found, const Linearization& expected) {
  constexpr double tolerance = 5e-4;
  const Vector6 scale = stiffness_of(expected.H).cwiseSqrt();
  EXPECT_EQ(found.inliers, expected.inliers);
  EXPECT_EQ(found.full_newton, expected.full_newton);
  EXPECT_NEAR(found.cost, expected.cost, tolerance * expected.cost);
  EXPECT_LE((found.g - expected.g).cwiseQuotient(scale).norm(), tolerance * std::sqrt(expected.cost));
  EXPECT_LE((found.H - expected.H).cwiseQuotient(scale * scale.transpose()).norm(), tolerance);
}

void expect_identical(const Linearization& found, const Linearization& expected) {
  EXPECT_EQ(found.inliers, expected.inliers);
  EXPECT_EQ(found.cost, expected.cost);
  EXPECT_TRUE(found.g == expected.g);
  EXPECT_TRUE(found.H == expected.H);
}

void expect_one_round_trip(const DeviceTraffic& traffic, std::size_t jobs) {
  EXPECT_EQ(traffic.uploads, 1);
  EXPECT_EQ(traffic.launches, 2);
  EXPECT_EQ(traffic.downloads, 1);
  EXPECT_EQ(traffic.jobs, jobs);
}

}  // namespace scanfactor
