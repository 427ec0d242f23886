#include "scanfactor/device.hpp"

#include "common/require.hpp"
#include "cost/device/queue.hpp"

namespace scanfactor {

#ifndef SCANFACTOR_WITH_OPENCL
std::unique_ptr<Backend> open_opencl(int /*index*/) {
  throw DeviceError("no OpenCL device: scanfactor was built with SCANFACTOR_OPENCL off");
}
#endif

#ifndef SCANFACTOR_WITH_CUDA
std::unique_ptr<Backend> open_cuda(int /*index*/) {
  throw DeviceError("no CUDA device: scanfactor was built with SCANFACTOR_CUDA off");
}
#endif

Device::Device(DeviceKind kind, const DeviceOptions& options) {
  require_not_negative("index", options.index);
  const auto open = kind == DeviceKind::cuda ? open_cuda : open_opencl;
  queue_ = std::make_shared<DeviceQueue>(open(options.index), options.memory_limit);
}

const std::string& Device::name() const { return queue_->name(); }

}  // namespace scanfactor
