// A memory allocator for a device, so that scans and maps stay there from one iteration to the next.
#pragma once

#include <map>
#include <memory>

#include "cost/device/backend.hpp"

namespace scanfactor {

/// Shares out a back end's buffer. OpenCL 1.2 has no pointers between buffers, so all that one launch reads must lie in
/// one. It grows as needed, and what is in it keeps its place.
class DeviceHeap {
 public:
  static constexpr std::size_t row_bytes = 16;

  /// Some rows of the heap, which go back to it when this is destroyed.
  class Span {
   public:
    Span(DeviceHeap& heap, std::size_t bytes);
    Span(const Span&) = delete;
    Span& operator=(const Span&) = delete;
    ~Span() { heap_.release(first_, rows_); }

    std::uint32_t first_row() const { return static_cast<std::uint32_t>(first_); }
    std::size_t offset() const { return first_ * row_bytes; }

   private:
    DeviceHeap& heap_;
    std::size_t rows_, first_;
  };

  /// A `byte_limit` of 0 leaves the limit to the device.
  DeviceHeap(Backend& backend, std::size_t byte_limit);

  std::size_t bytes_in_use() const { return rows_in_use_ * row_bytes; }

 private:
  std::size_t claim(std::size_t rows);
  void release(std::size_t first, std::size_t rows);
  void add_gap(std::size_t first, std::size_t rows);
  void grow_for(std::size_t rows);

  Backend& backend_;
  std::size_t row_limit_;
  std::size_t rows_ = 0, rows_in_use_ = 0;
  std::map<std::size_t, std::size_t> gaps_;  ///< From a first row to a number of rows. No two touch.
};

}  // namespace scanfactor
