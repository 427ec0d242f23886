// The one door to oneTBB, so that its headers are compiled once.
#pragma once

#include <cstddef>
#include <functional>

namespace scanfactor {

/// Calls `task(i)` for every i below `count`, in any order and on any thread. It is safe to call with a lock held:
/// a thread that waits here takes up no outside task, which might want the same lock.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task);

/// Calls `task(begin, end)` for each run of `block_size` items. The runs do not depend on the number of threads.
void parallel_for_blocks(std::size_t count, std::size_t block_size,
                         const std::function<void(std::size_t, std::size_t)>& task);

/// Runs `work` on at most `threads` threads; 0 leaves the limit as it is.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace scanfactor
