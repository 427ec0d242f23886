// Reads the next scan on a thread of its own while this one is in use.
#pragma once

#include <condition_variable>
#include <future>
#include <mutex>
#include <optional>
#include <thread>

#include "scanfactor/graph/refine.hpp"

namespace scanfactor::cli {

class ReadAhead {
 public:
  /// `read` gives `count` scans. If `threads` is 1, each is read only when it is asked for.
  ReadAhead(ReadScan read, std::size_t count, int threads);
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead();

  /// What `read` gives or throws. It reads ahead only while scans are asked for in order.
  Cloud operator()(std::size_t index);

 private:
  void serve();

  ReadScan read_;
  std::size_t count_, next_ = 0;
  std::future<Cloud> next_scan_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::optional<std::packaged_task<Cloud()>> task_;
  bool is_done_ = false;
  std::thread reader_;
};

}  // namespace scanfactor::cli
