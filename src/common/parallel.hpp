// The one door to oneTBB, so that its headers are compiled once.
#pragma once

#include <algorithm>
#include <cstddef>

#include "common/function_ref.hpp"

namespace scanfactor {

/// Calls `task(i)` for every i below `count`, in any order and on any thread. It is safe to call with a lock held:
/// a thread that waits here takes up no outside task, which might want the same lock.
void parallel_for(std::size_t count, FunctionRef<void(std::size_t)> task);

/// Calls `task(begin, end)` for each run of `run_length` items. The runs do not depend on the number of threads.
inline void parallel_for_blocks(std::size_t count, std::size_t run_length,
                                FunctionRef<void(std::size_t, std::size_t)> task) {
  parallel_for((count + run_length - 1) / run_length,
               [&](std::size_t block) { task(block * run_length, std::min(count, (block + 1) * run_length)); });
}

/// Runs `work` on at most `threads` threads; 0 leaves the limit as it is.
void with_threads(int threads, FunctionRef<void()> work);

}  // namespace scanfactor
