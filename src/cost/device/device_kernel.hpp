// From a cost to the jobs that a device runs, and from their results back to the sums that the CPU would give.
#pragma once

#include <optional>

#include "cost/device/queue.hpp"
#include "cost/kernel.hpp"

namespace scanfactor {

/// A Kernel's counterpart on a device: VGICP or NDT on one pair of scans.
class DeviceKernel {
 public:
  /// The pass's `matches` are not used. A match depends on nothing but `matched_at`, so none need leave the device.
  struct Task {
    DeviceKernel* kernel;
    Pass pass;
  };

  /// Uploads what the device does not have of the scans, which must outlive this. `options` has its defaults filled in.
  DeviceKernel(const std::shared_ptr<const ScanData>& target, const std::shared_ptr<const ScanData>& source,
               const CostOptions& options, const Kernel::Traits& traits);
  DeviceKernel(const DeviceKernel&) = delete;
  DeviceKernel& operator=(const DeviceKernel&) = delete;
  ~DeviceKernel();

  DeviceQueue& queue() const { return DeviceQueue::of(device_); }

  /// Runs tasks that share a device as one batch.
  static std::vector<Sums<double>> sum_all(const std::vector<Task>& tasks);

 private:
  /// The poses at which the notes on the device were written.
  struct History {
    Motion surveyed_at, searched_at;
  };

  kernels::Job job_for(const Pass& pass) const;
  /// Lets the job use the notes, and returns their history once it has run.
  History lend_notes(const Motion& matched_at, kernels::Job& job) const;

  Device device_;
  double source_radius_;
  kernels::Job blank_job_{};
  std::unique_ptr<DeviceHeap::Span> notes_;
  std::optional<History> history_;  ///< Guarded by the queue's lock.
};

}  // namespace scanfactor
