#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace scanfactor {

/// From the earliest of a cloud's finite times to the latest.
class TimeSpan {
 public:
  TimeSpan() = default;
  explicit TimeSpan(const std::vector<double>& times) {
    for (const double time : times) {
      if (!std::isfinite(time)) continue;
      begin_ = std::min(begin_, time);
      end_ = std::max(end_, time);
    }
  }

  bool is_instant() const { return !(begin_ < end_); }

  /// From 0 to 1. A time that is not finite counts as the middle.
  double share_at(double time) const {
    if (is_instant()) return 0;
    return std::isfinite(time) ? std::clamp((time - begin_) / (end_ - begin_), 0.0, 1.0) : 0.5;
  }

 private:
  double begin_ = HUGE_VAL, end_ = -HUGE_VAL;
};

}  // namespace scanfactor
