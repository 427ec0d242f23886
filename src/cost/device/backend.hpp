// All that differs between OpenCL and CUDA on the host.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

namespace scanfactor {

enum class Stage { sum_blocks, sum_jobs };

/// The arguments of both kernels, after the heap. Arrays are given by their first row.
struct BatchLayout {
  std::uint32_t jobs, job_count, block_sums, totals;
};

/// One buffer and two kernels. Calls come one at a time and take effect in order; a failure throws DeviceError.
class Backend {
 public:
  virtual ~Backend() = default;

  virtual std::string name() const = 0;
  virtual std::size_t largest_buffer() const = 0;
  /// Enlarges the buffer and keeps its first `kept` bytes. Returns false, with nothing changed, if memory is short.
  virtual bool grow(std::size_t bytes, std::size_t kept) = 0;
  virtual void upload(std::size_t offset, const void* data, std::size_t bytes) = 0;
  virtual void download(std::size_t offset, void* data, std::size_t bytes) = 0;
  virtual void launch(Stage stage, std::size_t groups, const BatchLayout& layout) = 0;
};

std::unique_ptr<Backend> open_opencl(int index);
std::unique_ptr<Backend> open_cuda(int index);

}  // namespace scanfactor
