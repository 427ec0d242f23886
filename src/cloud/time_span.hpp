// When in its sweep each point was measured, whatever the clock counts from.
#pragma once

#include <algorithm>
#include <cmath>

#include "cloud/thinning.hpp"

namespace scanfactor {

/// From the earliest finite time of a cloud's returns to the latest. Drivers leave the times of non-returns at 0.
class TimeSpan {
 public:
  TimeSpan() = default;
  explicit TimeSpan(const Cloud& cloud) {
    for (std::size_t i = 0; i < std::min(cloud.size(), cloud.times.size()); ++i) {
      if (!std::isfinite(cloud.times[i]) || !is_return(cloud.points[i])) continue;
      begin_ = std::min(begin_, cloud.times[i]);
      end_ = std::max(end_, cloud.times[i]);
    }
  }

  double seconds() const { return is_instant() ? 0 : end_ - begin_; }
  bool is_instant() const { return !(begin_ < end_); }

  /// From 0 to 1. A time that is not finite counts as the middle.
  double share_at(double time) const {
    if (is_instant()) return 0;
    return std::isfinite(time) ? std::clamp((time - begin_) / (end_ - begin_), 0.0, 1.0) : 0.5;
  }

  double time_at(double share) const { return is_instant() ? 0 : begin_ + share * (end_ - begin_); }

 private:
  double begin_ = HUGE_VAL, end_ = -HUGE_VAL;
};

}  // namespace scanfactor
