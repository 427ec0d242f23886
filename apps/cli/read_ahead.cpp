#include "cli/read_ahead.hpp"

#include <utility>

namespace scanfactor::cli {

ReadAhead::ReadAhead(ReadScan read, std::size_t count, int threads) : read_(std::move(read)), count_(count) {
  if (threads != 1) reader_ = std::thread([this] { serve(); });
}

ReadAhead::~ReadAhead() {
  std::unique_lock lock(mutex_);
  is_done_ = true;
  lock.unlock();
  wake_.notify_one();
  if (reader_.joinable()) reader_.join();
}

Cloud ReadAhead::operator()(std::size_t index) {
  const bool is_in_order = std::exchange(next_, index + 1) == index;
  std::future<Cloud> ahead = std::move(next_scan_);
  if (ahead.valid()) ahead.wait();  // So `read_` never runs twice at once.
  Cloud scan = is_in_order && ahead.valid() ? ahead.get() : read_(index);
  if (reader_.joinable() && is_in_order && next_ < count_) {
    const std::lock_guard lock(mutex_);
    next_scan_ = task_.emplace([this, next = next_] { return read_(next); }).get_future();
    wake_.notify_one();
  }
  return scan;
}

void ReadAhead::serve() {
  for (;;) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return task_ || is_done_; });
    if (is_done_) return;
    std::packaged_task<Cloud()> task = std::move(*task_);
    task_.reset();
    lock.unlock();
    task();
  }
}

}  // namespace scanfactor::cli
