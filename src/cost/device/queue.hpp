// Running a batch on a device in one round trip, since its latency costs more than its arithmetic.
#pragma once

#include <array>
#include <map>
#include <mutex>
#include <vector>

#include "cost/device/heap.hpp"
#include "cost/device/kernels/job.hpp"
#include "scanfactor/device.hpp"

namespace scanfactor {

/// What a device has been asked to do so far.
struct DeviceTraffic {
  std::size_t uploads = 0, launches = 0, downloads = 0;
  std::size_t jobs = 0, points = 0, skipped_points = 0;
};

/// What a Device holds: the arrays that have been uploaded to it, and the way to run a batch.
/// Hold lock() through any call but name(), and while a Span of its heap is destroyed.
class DeviceQueue {
 public:
  using Totals = std::array<double, kernels::sum_count>;

  DeviceQueue(std::unique_ptr<Backend> backend, std::size_t memory_limit);

  static DeviceQueue& of(const Device& device) { return *device.queue_; }

  const std::string& name() const { return name_; }
  std::unique_lock<std::mutex> lock() { return std::unique_lock(mutex_); }
  const DeviceTraffic& traffic() const { return traffic_; }
  std::size_t bytes_in_use() const { return heap_.bytes_in_use(); }

  /// The first row of the array's copy, which is made now if there is none. It stays for as long as `owner` lives.
  template <class T>
  std::uint32_t resident(const std::shared_ptr<const void>& owner, const std::vector<T>& array) {
    return resident(owner, &array, array.data(), array.size() * sizeof(T));
  }

  std::unique_ptr<DeviceHeap::Span> allocate(std::size_t bytes);

  /// One upload, two launches and one download, for any number of jobs above 0.
  std::vector<Totals> run(std::vector<kernels::Job> jobs);

 private:
  struct Resident {
    std::weak_ptr<const void> owner;
    std::unique_ptr<DeviceHeap::Span> span;
  };

  std::uint32_t resident(const std::shared_ptr<const void>& owner, const void* key, const void* data,
                         std::size_t bytes);
  void drop_orphans();
  void upload(const DeviceHeap::Span& span, const void* data, std::size_t bytes);
  void launch(Stage stage, std::size_t groups, const BatchLayout& layout);
  void download(const DeviceHeap::Span& span, void* data, std::size_t bytes);

  std::mutex mutex_;
  std::unique_ptr<Backend> backend_;
  std::string name_;
  DeviceHeap heap_;
  std::map<const void*, Resident> residents_;
  std::size_t bytes_after_last_drop_ = 0;
  DeviceTraffic traffic_;
};

}  // namespace scanfactor
