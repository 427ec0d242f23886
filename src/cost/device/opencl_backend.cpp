#include <fmt/core.h>

#include <type_traits>
#include <vector>

#include "cost/device/backend.hpp"
#include "cost/device/kernels/job.hpp"
#include "cost/device/opencl_library.hpp"
#include "opencl_source.hpp"
#include "scanfactor/device.hpp"

namespace scanfactor {
namespace {

const OpenClLibrary& cl() { return OpenClLibrary::get(); }

struct ClRelease {
  void operator()(cl_mem buffer) const { cl().ReleaseMemObject(buffer); }
  void operator()(cl_kernel kernel) const { cl().ReleaseKernel(kernel); }
  void operator()(cl_program program) const { cl().ReleaseProgram(program); }
  void operator()(cl_command_queue queue) const { cl().ReleaseCommandQueue(queue); }
  void operator()(cl_context context) const { cl().ReleaseContext(context); }
};

template <class Handle>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, ClRelease>;

bool is_short_of_memory(cl_int status) {
  return status == CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL_OUT_OF_RESOURCES ||
         status == CL_OUT_OF_HOST_MEMORY || status == CL_INVALID_BUFFER_SIZE;
}

void require_success(cl_int status, const char* action) {
  if (status == CL_SUCCESS) return;
  throw DeviceError(fmt::format("OpenCL could not {}: {}error {}", action,
                                is_short_of_memory(status) ? "too little memory or other resources, " : "", status));
}

template <class Create, class... Arguments>
auto created(const char* action, Create create, Arguments... arguments) {
  cl_int status = CL_SUCCESS;
  Owned<decltype(create(arguments..., &status))> handle(create(arguments..., &status));
  require_success(status, action);
  return handle;
}

/// Calls one of OpenCL's queries twice: for the size, then for the items. A failure gives none.
template <class Item, class Size, class Query, class... Arguments>
std::vector<Item> queried(Query query, Arguments... arguments) {
  Size size = 0;
  if (query(arguments..., 0, nullptr, &size) != CL_SUCCESS || size == 0) return {};
  std::vector<Item> items(size);
  if (query(arguments..., size, items.data(), nullptr) != CL_SUCCESS) return {};
  return items;
}

template <class Query, class... Arguments>
std::string queried_text(Query query, Arguments... arguments) {
  const std::vector<char> text = queried<char, std::size_t>(query, arguments...);
  return text.empty() ? "" : text.data();
}

std::vector<cl_device_id> devices_with_gpus_first() {
  std::vector<cl_device_id> all;
  for (const cl_device_type type : {CL_DEVICE_TYPE_GPU, CL_DEVICE_TYPE_ACCELERATOR, CL_DEVICE_TYPE_CPU}) {
    for (cl_platform_id platform : queried<cl_platform_id, cl_uint>(cl().GetPlatformIDs)) {
      const auto devices = queried<cl_device_id, cl_uint>(cl().GetDeviceIDs, platform, type);
      all.insert(all.end(), devices.begin(), devices.end());
    }
  }
  return all;
}

class OpenClBackend final : public Backend {
 public:
  explicit OpenClBackend(cl_device_id device)
      : device_(device),
        context_(created("open the device", cl().CreateContext, nullptr, 1, &device, nullptr, nullptr)),
        queue_(created("make a queue", cl().CreateCommandQueue, context_.get(), device, 0)),
        program_(built_program()),
        sum_blocks_(created("find a kernel", cl().CreateKernel, program_.get(), "sum_blocks")),
        sum_jobs_(created("find a kernel", cl().CreateKernel, program_.get(), "sum_jobs")) {}

  std::string name() const override { return queried_text(cl().GetDeviceInfo, device_, CL_DEVICE_NAME); }

  std::size_t largest_buffer() const override {
    cl_ulong bytes = 0;
    require_success(cl().GetDeviceInfo(device_, CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof(bytes), &bytes, nullptr),
                    "describe the device");
    return bytes;
  }

  bool grow(std::size_t bytes, std::size_t kept) override {
    cl_int status = CL_SUCCESS;
    Owned<cl_mem> larger(cl().CreateBuffer(context_.get(), CL_MEM_READ_WRITE, bytes, nullptr, &status));
    // Drivers allocate at a buffer's first use, so the copy can be what finds the memory short.
    if (status == CL_SUCCESS && kept > 0)
      status = cl().EnqueueCopyBuffer(queue_.get(), buffer_.get(), larger.get(), 0, 0, kept, 0, nullptr, nullptr);
    if (status == CL_SUCCESS) status = cl().Finish(queue_.get());
    if (is_short_of_memory(status)) return false;
    require_success(status, "allocate");
    buffer_ = std::move(larger);
    return true;
  }

  void upload(std::size_t offset, const void* data, std::size_t bytes) override {
    require_success(
        cl().EnqueueWriteBuffer(queue_.get(), buffer_.get(), CL_TRUE, offset, bytes, data, 0, nullptr, nullptr),
        "upload");
  }

  void download(std::size_t offset, void* data, std::size_t bytes) override {
    require_success(
        cl().EnqueueReadBuffer(queue_.get(), buffer_.get(), CL_TRUE, offset, bytes, data, 0, nullptr, nullptr),
        "download");
  }

  void launch(Stage stage, std::size_t groups, const BatchLayout& layout) override {
    cl_kernel kernel = (stage == Stage::sum_blocks ? sum_blocks_ : sum_jobs_).get();
    cl_mem heap = buffer_.get();
    cl_uint position = 0;
    require_success(cl().SetKernelArg(kernel, position++, sizeof(cl_mem), &heap), "pass the heap");
    for (const cl_uint argument : {layout.jobs, layout.job_count, layout.block_sums, layout.totals})
      require_success(cl().SetKernelArg(kernel, position++, sizeof(argument), &argument), "pass an argument");
    const std::size_t group = kernels::group_size, threads = groups * group;
    require_success(cl().EnqueueNDRangeKernel(queue_.get(), kernel, 1, nullptr, &threads, &group, 0, nullptr, nullptr),
                    "launch a kernel");
  }

 private:
  Owned<cl_program> built_program() const {
    const char* source = opencl_source;
    auto program = created("read the kernels", cl().CreateProgramWithSource, context_.get(), 1, &source, nullptr);
    if (cl().BuildProgram(program.get(), 1, &device_, "-cl-std=CL1.2 -w", nullptr, nullptr) != CL_SUCCESS) {
      throw DeviceError(
          fmt::format("OpenCL could not compile the kernels for {}: {}", OpenClBackend::name(),
                      queried_text(cl().GetProgramBuildInfo, program.get(), device_, CL_PROGRAM_BUILD_LOG)));
    }
    return program;
  }

  cl_device_id device_;
  Owned<cl_context> context_;
  Owned<cl_command_queue> queue_;
  Owned<cl_program> program_;
  Owned<cl_kernel> sum_blocks_, sum_jobs_;
  Owned<cl_mem> buffer_;
};

}  // namespace

std::unique_ptr<Backend> open_opencl(int index) {
  const std::vector<cl_device_id> devices = devices_with_gpus_first();
  if (devices.empty()) throw DeviceError("no OpenCL device: no installed driver offers one");
  if (static_cast<std::size_t>(index) >= devices.size())
    throw DeviceError(fmt::format("no OpenCL device has index {}: found {}", index, devices.size()));
  return std::make_unique<OpenClBackend>(devices[index]);
}

}  // namespace scanfactor
