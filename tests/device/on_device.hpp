#pragma once

#include <gmock/gmock.h>

#include "cost/device/queue.hpp"
#include "scanfactor/methods.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor {

/// Each of its tests runs on every back end, and is skipped where that has no device.
class OnDevice : public testing::TestWithParam<DeviceKind> {
 protected:
  static constexpr std::array<Method, 2> methods = {Method::vgicp, Method::ndt};

  void SetUp() override;

  /// Six scans of a street.
  static const fixtures::ScanSet& street();
  static Scan scan(std::size_t i);
  /// From scan 1 to scan 0, a little off the truth.
  static Pose near_truth();

  static CostOptions on_cpu(Method method);
  CostOptions on_device(CostOptions options) const;
  CostOptions on_device(Method method) const { return on_device(on_cpu(method)); }

  DeviceQueue& queue() const { return DeviceQueue::of(*device_); }

  /// What the device does during `work`.
  template <class Work>
  DeviceTraffic traffic_of(const Work& work) const {
    const DeviceTraffic before = queue().traffic();
    work();
    const DeviceTraffic& after = queue().traffic();
    return {after.uploads - before.uploads,     after.launches - before.launches,
            after.downloads - before.downloads, after.jobs - before.jobs,
            after.points - before.points,       after.skipped_points - before.skipped_points};
  }

  std::optional<Device> device_;
};

/// Equal but for the rounding of floats.
void expect_close(const Linearization& found, const Linearization& expected);
void expect_identical(const Linearization& found, const Linearization& expected);
void expect_one_round_trip(const DeviceTraffic& traffic, std::size_t jobs);

}  // namespace scanfactor
