// Arrays that vector code reads and writes at full speed.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace scanfactor {

template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::align_val_t cache_line{64};

  BufferAllocator() = default;
  template <class Other>
  explicit BufferAllocator(const BufferAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), cache_line)); }
  void deallocate(T* values, std::size_t /*count*/) { ::operator delete(values, cache_line); }
  template <class Value>
  void construct(Value* place) {
    new (place) Value;
  }

  bool operator==(const BufferAllocator& /*other*/) const { return true; }
  bool operator!=(const BufferAllocator& /*other*/) const { return false; }
};

/// A vector for hot loops. It starts on a cache line, so no whole vector of lanes straddles two, and resize() leaves
/// new numbers unset.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace scanfactor
