// The time between scans, by their stamps and by counting them. Stamps show a gap in a recording, but they also repeat,
// jitter and jump, so the motion model keeps both and lets the match decide.
#pragma once

#include <deque>
#include <optional>

#include "odometry/sweep_times.hpp"

namespace scanfactor {

class ScanClock {
 public:
  /// Moves on to the next scan.
  void advance(const SweepTimes& times, std::optional<double> stamp);

  /// From the middle of the last sweep to that of the present one, in seconds.
  double stamped() const { return stamped_; }
  /// The same if the stamps mislead: the usual time for sweeps, and for keyframes the time that the last step took.
  double counted() const { return has_sweeps() || stamped_before_ == 0 ? period() : stamped_before_; }
  double period() const;
  /// Empty until the stamps have shown it.
  std::optional<double> usual_interval() const;
  /// Whether the scans are whole sweeps of a sensor that turns evenly.
  bool has_sweeps() const { return longest_span_ > 0; }

 private:
  std::optional<double> stamp_;  ///< Of the present scan, if it is known or follows from those before.
  std::deque<double> intervals_;
  double longest_span_ = 0;
  double lead_ = 0;  ///< From the present scan's stamp to the middle of its sweep.
  double stamped_ = 0, stamped_before_ = 0;
};

}  // namespace scanfactor
