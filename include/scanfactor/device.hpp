// OpenCL and CUDA devices, on which a graph's VGICP and NDT costs run as one batch. docs/gpu.md says when that pays.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>

namespace scanfactor {

enum class DeviceKind { opencl, cuda };

struct DeviceOptions {
  /// Which of the machine's devices of that kind, counted from 0. OpenCL's GPUs come before its other devices.
  int index = 0;
  /// The most memory to take on it, in bytes. 0 leaves the limit to the device.
  std::size_t memory_limit = 0;
};

/// There is no such device, it has too little memory, or its driver failed. Nothing falls back to the CPU.
class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class DeviceQueue;

/// A GPU or other accelerator for CostOptions::device. A scan is uploaded to it once, and stays while the scan lives.
/// Copies are the same device, and any thread may use one.
class Device {
 public:
  /// Throws DeviceError if it cannot be opened.
  explicit Device(DeviceKind kind, const DeviceOptions& options = {});

  /// As its driver gives it.
  const std::string& name() const;

 private:
  friend class DeviceQueue;
  std::shared_ptr<DeviceQueue> queue_;
};

}  // namespace scanfactor
