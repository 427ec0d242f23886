#include "common/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "common/progress.hpp"
#include "common/require.hpp"

namespace scanfactor {

void parallel_for(std::size_t count, FunctionRef<void(std::size_t)> task) {
  if (count <= 1 || tbb::this_task_arena::max_concurrency() == 1) {
    for (std::size_t i = 0; i < count; ++i) checkpoint(), task(i);
    return;
  }
  // Its own context, or an exception in an outer loop would cut this one short and leave its work half done.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(
        std::size_t{0}, count, [&](std::size_t i) { checkpoint(), task(i); }, context);
  });
}

void with_threads(int threads, FunctionRef<void()> work) {
  require_not_negative("threads", threads);
  // Asked for more threads than there are, oneTBB prints a warning.
  if (threads == 0 || threads >= tbb::this_task_arena::max_concurrency()) return work();
  tbb::task_arena(threads).execute(work);
}

}  // namespace scanfactor
