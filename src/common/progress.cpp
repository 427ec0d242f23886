#include "common/progress.hpp"

#include <utility>

namespace scanfactor {
namespace {

struct ObserverScope;
thread_local ObserverScope* innermost = nullptr;

struct ObserverScope {
  explicit ObserverScope(const std::function<void(const Progress&)>* given)
      : observe(given), outer(std::exchange(innermost, this)) {}
  ObserverScope(const ObserverScope&) = delete;
  ObserverScope& operator=(const ObserverScope&) = delete;
  ~ObserverScope() { innermost = outer; }

  const std::function<void(const Progress&)>* observe;
  ObserverScope* outer;
  Progress progress;
};

}  // namespace

void with_progress(const std::function<void(const Progress&)>& observe, const std::function<void()>& work) {
  ObserverScope observation(observe ? &observe : nullptr);
  work();
}

void checkpoint() {
  if (innermost == nullptr || innermost->observe == nullptr) return;
  // The observer may use the library itself.
  const ObserverScope hidden(nullptr);
  (*hidden.outer->observe)(hidden.outer->progress);
}

void report_progress(std::string_view task, std::size_t done, std::size_t total) {
  if (innermost != nullptr) innermost->progress = {task, done, total};
  checkpoint();
}

}  // namespace scanfactor
