// One cost on a device, against the same on the CPU.
#include "common/se3.hpp"
#include "device/on_device.hpp"
#include "scanfactor/align.hpp"

namespace scanfactor {
namespace {

using fixtures::nudge;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Returns the device's answer.
Linearization expect_as_on_cpu(const Scan& target, const Scan& source, CostOptions options, const Pose& T) {
  Linearization found = make_cost(target, source, options)->linearize(T);
  options.device.reset();
  expect_close(found, make_cost(target, source, options)->linearize(T));
  return found;
}

Cloud spread_sample(const Cloud& cloud, std::size_t count) {
  Cloud sample;
  for (std::size_t i = 0; i < count; ++i) sample.points.push_back(cloud.points[i * cloud.size() / count]);
  return sample;
}

TEST_P(OnDevice, AgreesWithTheCpuUnderEveryKernel) {
  const Scan target = scan(0), source = scan(1);
  for (const Method method : methods) {
    for (const RobustKernel kernel : {RobustKernel::none, RobustKernel::truncated, RobustKernel::huber,
                                      RobustKernel::cauchy, RobustKernel::geman_mcclure, RobustKernel::welsch}) {
      SCOPED_TRACE(testing::PrintToString(std::pair(method, kernel)));
      CostOptions options = on_device(method);
      options.kernel = kernel;
      EXPECT_GT(expect_as_on_cpu(target, source, options, near_truth()).inliers, source.size() / 5);
    }
  }
}

TEST_P(OnDevice, AgreesWithTheCpuInEveryNdtSearch) {
  const Scan target = scan(0), source = scan(1);
  CostOptions options = on_device(Method::ndt);
  for (const NdtSearch search : {NdtSearch::direct1, NdtSearch::direct7, NdtSearch::direct27}) {
    for (const NdtCovariance covariance : {NdtCovariance::spread, NdtCovariance::averaged}) {
      options.ndt.search = search;
      options.ndt.covariance = covariance;
      EXPECT_GT(expect_as_on_cpu(target, source, options, near_truth()).inliers, source.size() / 5);
    }
  }
}

TEST_P(OnDevice, AgreesWithTheCpuInEveryHessianAndGuard) {
  const Scan target = scan(0), source = scan(1);
  const Pose T = near_truth() * nudge(0, 0, 1, 0.1, 0.1, 0.05);
  CostOptions options = on_device(Method::ndt);
  for (const NdtHessian hessian : {NdtHessian::weighted_newton, NdtHessian::full_newton}) {
    for (const bool residual_guard : {false, true}) {
      options.ndt.hessian = hessian;
      options.ndt.residual_guard = residual_guard;
      options.ndt.eigenvalue_guard = false;
      const Linearization unguarded = expect_as_on_cpu(target, source, options, T);
      options.ndt.eigenvalue_guard = true;
      const Linearization guarded = expect_as_on_cpu(target, source, options, T);
      EXPECT_TRUE(residual_guard || guarded.H != unguarded.H) << "the guard had nothing to do";
    }
  }
}

TEST_P(OnDevice, AgreesWithTheCpuForEmptyTinyAndUnevenClouds) {
  const Scan whole = scan(0);
  for (const std::size_t count : {0, 1, 2, 7, 63, 64, 65, 511, 512, 513, 1025}) {
    SCOPED_TRACE(count);
    const Scan part(spread_sample(street().clouds[1], count), {0.0});
    ASSERT_EQ(part.size(), count);
    for (const Method method : methods) {
      CostOptions options = on_device(method);
      options.resolution = 2;
      options.kernel_scale = 0.2;
      EXPECT_GE(expect_as_on_cpu(whole, part, options, near_truth()).inliers, count / 8);
      expect_as_on_cpu(part, whole, options, near_truth().inverse());
      expect_as_on_cpu(part, part, options, nudge(0, 0, 0.1, 0.02, 0.02, 0.02));
    }
  }
}

TEST_P(OnDevice, AgreesWithTheCpuInUtmCoordinates) {
  const Pose T_utm_local = translation_by({500000, 5400000, 300});
  Cloud map = street().clouds[0];
  for (Eigen::Vector3d& point : map.points) point = T_utm_local * point;
  Cloud moved = street().clouds[1];
  for (Eigen::Vector3d& point : moved.points) point = T_utm_local * point;
  const Scan target(map, {0.4}), local = scan(1), far(moved, {0.4});
  for (const Method method : methods) {
    const Pose T = T_utm_local * near_truth();
    EXPECT_GT(expect_as_on_cpu(target, local, on_device(method), T).inliers, local.size() / 5);
    EXPECT_GT(expect_as_on_cpu(target, far, on_device(method), T * T_utm_local.inverse()).inliers, far.size() / 5);
  }
}

TEST_P(OnDevice, PaysTheBoundForEveryPointWhenNothingMatches) {
  for (const Method method : methods) {
    for (const double distance : {1e3, 1e7, 1e30}) {
      const Linearization found =
          expect_as_on_cpu(scan(0), scan(1), on_device(method), translation_by({distance, 0, 0}));
      EXPECT_EQ(found.inliers, 0);
      EXPECT_GT(found.cost, 0);
    }
  }
}

TEST_P(OnDevice, HoldsMatchesAsTheCpuDoes) {
  const Scan target = scan(0), source = scan(1);
  const Pose later = near_truth() * nudge(0, 0, 1, 0.2, 0, 0);
  for (const Method method : methods) {
    const auto cost = make_cost(target, source, on_device(method)),
               reference = make_cost(target, source, on_cpu(method));
    Matches ours, theirs;
    expect_close(cost->linearize(near_truth(), ours), reference->linearize(near_truth(), theirs));
    const Linearization held = cost->linearize(later, ours);
    expect_close(held, reference->linearize(later, theirs));
    EXPECT_NE(cost->linearize(later).cost, held.cost);
    expect_identical(cost->linearize(later, ours), held);
    EXPECT_THAT([&] { cost->linearize(later, theirs); },
                ThrowsMessage<std::invalid_argument>(HasSubstr("another cost")));
  }
}

TEST_P(OnDevice, SkipsUnmatchedPointsUntilThePosePassesTheThreshold) {
  for (const Method method : methods) {
    CostOptions options = on_device(method);
    options.resolution = 1;
    options.skip_threshold = 0.2;
    const auto cost = make_cost(scan(0), scan(1), options);
    const auto skipped_at = [&](double x) {
      return traffic_of([&] { cost->linearize(near_truth() * translation_by({x, 0, 0})); }).skipped_points;
    };
    EXPECT_EQ(skipped_at(0), 0);
    EXPECT_GT(skipped_at(0.1), 0);
    EXPECT_GT(skipped_at(0.19), 0);
    EXPECT_EQ(skipped_at(0.21), 0);
    EXPECT_GT(skipped_at(0.3), 0);
  }
}

TEST_P(OnDevice, SkippingChangesNoResult) {
  const Scan target = scan(0), source = scan(1);
  for (const Method method : methods) {
    CostOptions options = on_device(method);
    options.skip_threshold = 0.5;
    const auto skipping = make_cost(target, source, options);
    options.skip_threshold = 0;
    const auto thorough = make_cost(target, source, options);
    const DeviceTraffic traffic = traffic_of([&] {
      for (int step = 0; step < 40; ++step) {
        const Pose T = near_truth() * nudge(0, 0.3 * std::sin(step), 0.15 * step, 0.03 * step, 0.1 * std::cos(step), 0);
        expect_identical(skipping->linearize(T), thorough->linearize(T));
      }
    });
    EXPECT_GT(traffic.skipped_points, 0);
  }
}

TEST_P(OnDevice, AlignsAsTheCpuDoes) {
  for (const Method method : methods) {
    AlignOptions options;
    options.cost = on_cpu(method);
    const Alignment expected = align(street().clouds[0], street().clouds[1], near_truth(), options);
    options.cost = on_device(method);
    Alignment found;
    EXPECT_GT(traffic_of([&] { found = align(street().clouds[0], street().clouds[1], near_truth(), options); }).jobs,
              0);
    EXPECT_EQ(found.status, expected.status);
    EXPECT_LT(gap_between(found.T_target_source, expected.T_target_source).translation, 0.005);
  }
}

TEST_P(OnDevice, RefusesAMethodThatItCannotRun) {
  EXPECT_THAT([&] { make_cost(scan(0), scan(1), on_device(Method::gicp)); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("method gicp does not run on a device")));
}

TEST_P(OnDevice, RefusesOptionsOutOfRange) {
  CostOptions options = on_device(Method::ndt);
  options.skip_threshold = 0.6;
  EXPECT_THAT([&] { make_cost(scan(0), scan(1), options); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("skip_threshold")));
  EXPECT_THAT([&] { return Device(GetParam(), {-1}); }, ThrowsMessage<std::invalid_argument>(HasSubstr("index")));
}

TEST(DeviceKinds, SayWhichDeviceIsMissing) {
  EXPECT_THAT([] { return Device(DeviceKind::opencl, {1000}); },
              ThrowsMessage<DeviceError>(HasSubstr("no OpenCL device")));
  EXPECT_THAT([] { return Device(DeviceKind::cuda, {1000}); }, ThrowsMessage<DeviceError>(HasSubstr("no CUDA device")));
}

}  // namespace
}  // namespace scanfactor
