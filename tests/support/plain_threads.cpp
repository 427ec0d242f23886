// common/parallel.hpp on std::thread, for ThreadSanitizer. That cannot see how the system's oneTBB orders its tasks,
// and would report each of them as a race.
#include <tbb/global_control.h>

#include <cstdlib>
#include <future>
#include <memory>
#include <utility>

#include "common/parallel.hpp"
#include "common/require.hpp"

// GTSAM's containers take their memory from oneTBB, which hands it from thread to thread just as invisibly.
namespace tbb::detail::r1 {
void* allocate_memory(std::size_t size) { return std::malloc(size); }
void deallocate_memory(void* memory) { std::free(memory); }
}  // namespace tbb::detail::r1

namespace scanfactor {
namespace {

/// GTSAM uses oneTBB too.
const tbb::global_control gtsam_on_one_thread(tbb::global_control::max_allowed_parallelism, 1);

/// Each loop halves it, so that nested ones run side by side too.
thread_local int threads_left = 4;

void with_threads_left(int threads, FunctionRef<void()> work) {
  const int before = std::exchange(threads_left, threads);
  const std::shared_ptr<void> restore(nullptr, [&](void*) { threads_left = before; });
  work();
}

}  // namespace

void parallel_for(std::size_t count, FunctionRef<void(std::size_t)> task) {
  const bool splits = count > 1 && threads_left > 1;
  const int share = splits ? threads_left / 2 : threads_left;
  const auto run = [&](std::size_t first, std::size_t stride) {
    with_threads_left(share, [&] {
      for (std::size_t i = first; i < count; i += stride) task(i);
    });
  };
  if (!splits) return run(0, 1);
  std::future<void> odd = std::async(std::launch::async, run, 1, 2);
  run(0, 2);
  odd.get();
}

void with_threads(int threads, FunctionRef<void()> work) {
  require_not_negative("threads", threads);
  with_threads_left(threads == 0 ? threads_left : std::min(threads, threads_left), work);
}

}  // namespace scanfactor
