#include "odometry/scan_clock.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace scanfactor {
namespace {

/// More average the jitter out better, and follow a change of rate later.
constexpr std::size_t intervals_kept = 32;

}  // namespace

void ScanClock::advance(const SweepTimes& times, std::optional<double> stamp) {
  // A sweep that is partly blocked is short, but takes as long as the others.
  longest_span_ = std::max(times.span, 0.99 * longest_span_);
  double interval = period();
  if (stamp && stamp_ && *stamp > *stamp_) {
    intervals_.push_back(*stamp - *stamp_);
    if (intervals_.size() > intervals_kept) intervals_.pop_front();
    // Sweeps cannot overlap: stamps that say so are the jittery times at which scans were received.
    interval = std::max(intervals_.back(), longest_span_);
  }
  if (stamp || stamp_) stamp_ = stamp ? *stamp : *stamp_ + interval;

  const double lead = times.span > 0 ? times.middle - times.reported : lead_;
  stamped_before_ = stamped_;
  stamped_ = std::max(interval + lead - lead_, interval / 2);
  lead_ = lead;
}

std::optional<double> ScanClock::usual_interval() const {
  if (intervals_.empty()) return std::nullopt;
  std::vector<double> sorted(intervals_.begin(), intervals_.end());
  std::sort(sorted.begin(), sorted.end());
  // The mean of those that are no gap or jump, over which the jitter cancels.
  const auto end = std::upper_bound(sorted.begin(), sorted.end(), 1.7 * sorted[(sorted.size() - 1) / 2]);
  return std::accumulate(sorted.begin(), end, 0.0) / static_cast<double>(end - sorted.begin());
}

double ScanClock::period() const {
  // A jump among the first few stamps must not pass for the rate.
  if (has_sweeps() && intervals_.size() < 3) return longest_span_;
  return std::max(usual_interval().value_or(usual_sweep_seconds), longest_span_);
}

}  // namespace scanfactor
