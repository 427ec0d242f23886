// Wall time, for the figures that the tool and the benchmarks print.
#pragma once

#include <chrono>

namespace scanfactor {

class Stopwatch {
 public:
  double milliseconds() const { return std::chrono::duration<double, std::milli>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace scanfactor
