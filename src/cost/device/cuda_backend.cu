#include <cuda_runtime.h>

#include "cost/device/backend.hpp"
#include "cost/device/kernels/job.hpp"
#include "scanfactor/device.hpp"

// The counterparts of kernels/opencl_dialect.cl.
#define KERNEL __global__
#define FUNCTION static __device__ __forceinline__
#define GLOBAL
#define SHARED __shared__
#define GROUP_INDEX blockIdx.x
#define THREAD_INDEX threadIdx.x
#define WAIT_FOR_GROUP() __syncthreads()

namespace scanfactor::kernels {
// clang-format off
#include "cost/device/kernels/algebra.cl"
#include "cost/device/kernels/matching.cl"
#include "cost/device/kernels/terms.cl"
#include "cost/device/kernels/sums.cl"
// clang-format on
}  // namespace scanfactor::kernels

namespace scanfactor {
namespace {

void require_success(cudaError_t status, const std::string& failure) {
  if (status == cudaSuccess) return;
  cudaGetLastError();
  throw DeviceError(failure + ": " + cudaGetErrorString(status));
}

struct CudaFree {
  void operator()(char* memory) const { cudaFree(memory); }
};

/// The choice of device belongs to the calling thread, whose own CUDA code expects to find it unchanged.
class SelectedDevice {
 public:
  explicit SelectedDevice(int index) : index_(index) {
    require_success(cudaGetDevice(&before_), "CUDA could not name the current device");
    require_success(cudaSetDevice(index), "CUDA could not select the device");
  }
  SelectedDevice(const SelectedDevice&) = delete;
  SelectedDevice& operator=(const SelectedDevice&) = delete;
  ~SelectedDevice() {
    if (before_ != index_) cudaSetDevice(before_);
  }

 private:
  int index_;
  int before_ = 0;
};

class CudaBackend final : public Backend {
 public:
  explicit CudaBackend(int index) : index_(index) {
    require_success(cudaGetDeviceProperties(&properties_, index), "CUDA could not describe the device");
  }

  std::string name() const override { return properties_.name; }
  std::size_t largest_buffer() const override { return properties_.totalGlobalMem; }

  bool grow(std::size_t bytes, std::size_t kept) override {
    const SelectedDevice selected(index_);
    char* memory = nullptr;
    const cudaError_t status = cudaMalloc(&memory, bytes);
    if (status == cudaErrorMemoryAllocation) {
      cudaGetLastError();
      return false;
    }
    require_success(status, "CUDA could not allocate");
    std::unique_ptr<char, CudaFree> larger(memory);
    if (kept > 0) copy(larger.get(), buffer_.get(), kept, cudaMemcpyDeviceToDevice);
    buffer_ = std::move(larger);
    return true;
  }

  void upload(std::size_t offset, const void* data, std::size_t bytes) override {
    copy(buffer_.get() + offset, data, bytes, cudaMemcpyHostToDevice);
  }

  void download(std::size_t offset, void* data, std::size_t bytes) override {
    copy(data, buffer_.get() + offset, bytes, cudaMemcpyDeviceToHost);
  }

  void launch(Stage stage, std::size_t groups, const BatchLayout& layout) override {
    const SelectedDevice selected(index_);
    const auto kernel = stage == Stage::sum_blocks ? kernels::sum_blocks : kernels::sum_jobs;
    kernel<<<static_cast<unsigned>(groups), static_cast<unsigned>(kernels::group_size)>>>(
        reinterpret_cast<float4*>(buffer_.get()), layout.jobs, layout.job_count, layout.block_sums, layout.totals);
    require_success(cudaGetLastError(), "CUDA could not launch a kernel");
  }

 private:
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind direction) const {
    const SelectedDevice selected(index_);
    require_success(cudaMemcpy(to, from, bytes, direction), "CUDA could not copy");
  }

  int index_;
  cudaDeviceProp properties_{};
  std::unique_ptr<char, CudaFree> buffer_;
};

}  // namespace

std::unique_ptr<Backend> open_cuda(int index) {
  int count = 0, driver = 0;
  cudaDriverGetVersion(&driver);
  if (driver == 0) throw DeviceError("no CUDA device: NVIDIA's driver is not installed");
  require_success(cudaGetDeviceCount(&count), "no CUDA device");
  if (index >= count) {
    throw DeviceError("no CUDA device has index " + std::to_string(index) + ": found " + std::to_string(count));
  }
  return std::make_unique<CudaBackend>(index);
}

}  // namespace scanfactor
