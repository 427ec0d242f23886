#include "common/progress.hpp"

#include <utility>

namespace scanfactor {
namespace {

struct Observation;
thread_local Observation* innermost = nullptr;

struct Observation {
  explicit Observation(const std::function<void(const Progress&)>* given)
      : observe(given), outer(std::exchange(innermost, this)) {}
  Observation(const Observation&) = delete;
  Observation& operator=(const Observation&) = delete;
  ~Observation() { innermost = outer; }

  const std::function<void(const Progress&)>* observe;
  Observation* outer;
  Progress progress;
};

}  // namespace

void with_progress(const std::function<void(const Progress&)>& observe, const std::function<void()>& work) {
  Observation observation(observe ? &observe : nullptr);
  work();
}

void checkpoint() {
  if (innermost == nullptr || innermost->observe == nullptr) return;
  // The observer may use the library itself.
  const Observation hidden(nullptr);
  (*hidden.outer->observe)(hidden.outer->progress);
}

void report_progress(std::string_view task, std::size_t done, std::size_t total) {
  if (innermost != nullptr) innermost->progress = {task, done, total};
  checkpoint();
}

}  // namespace scanfactor
