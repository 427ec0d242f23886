// For arrays whose entries are made when they are first read, by any thread.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <vector>

#include "common/simd/rows.hpp"

namespace scanfactor {

/// Which entries of an array have been made. Two threads may make the same entry, which is cheaper than having one
/// wait, so an entry must not depend on who makes it.
class MadeOnce {
 public:
  explicit MadeOnce(std::size_t size) : is_made_(size), is_complete_(size == 0) {}

  /// Of at most `run_size` entries, `make(indices, count)` is given those that are missing. `store(i, index)` then
  /// stores the i-th of its results, unless another thread was first.
  template <class Make, class Store>
  void make_missing(const std::int32_t* indices, std::size_t count, const Make& make, const Store& store) {
    std::int32_t missing[run_size];
    std::size_t found = 0;
    std::atomic<bool>* const is_made = is_made_.data();
    for (std::size_t i = 0; i < count; ++i) {
      const std::int32_t index = missing[found] = indices[i];
      found += static_cast<std::size_t>(!is_made[index].load(std::memory_order_acquire));
    }
    if (found == 0) return;
    found = std::unique(missing, missing + found) - missing;
    make(missing, found);
    const std::lock_guard lock(storing_);
    for (std::size_t i = 0; i < found; ++i) {
      const std::int32_t index = missing[i];
      if (is_made[index].load(std::memory_order_relaxed)) continue;
      store(i, index);
      is_made[index].store(true, std::memory_order_release);
    }
  }

  void mark_made(std::size_t index) { is_made_[index] = true; }
  void mark_complete() { is_complete_ = true; }
  bool is_complete() const { return is_complete_.load(std::memory_order_acquire); }
  std::size_t memory_bytes() const { return bytes_in(is_made_); }

 private:
  std::vector<std::atomic<bool>> is_made_;
  std::atomic<bool> is_complete_;
  std::mutex storing_;
};

}  // namespace scanfactor
