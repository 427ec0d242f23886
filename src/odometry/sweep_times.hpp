// When a scan's points were taken. Drivers write their times in any unit, from any instant, and now and then wrongly,
// and deskewing by a wrong time does more harm than not deskewing at all.
#pragma once

#include <optional>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// For want of better knowledge.
inline constexpr double usual_sweep_seconds = 0.1;

/// In seconds on the points' own clock. All zero if they have no times, or all the same.
struct SweepTimes {
  SweepTimes() = default;
  /// `interval` is the usual time between scans, if that is known.
  SweepTimes(const Cloud& scan, std::optional<double> stamp, std::optional<double> interval = {});

  double seconds_from_middle(double time) const { return time * unit - middle; }

  double span = 0;
  /// Poses are found for the middle, where a wrong velocity harms them least...
  double middle = 0;
  /// ...and reported for this instant.
  double reported = 0;

  /// The seconds in one unit of Cloud::times, and in that unit the first and the last that are not strays.
  double unit = 1;
  double earliest = 0, latest = 0;
};

}  // namespace scanfactor
