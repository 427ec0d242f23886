// Stamps as files give them: in any unit from seconds to nanoseconds, and rounded.
#pragma once

#include <cmath>

namespace scanfactor::io {

/// The unit of a time since 1970 shows in its size: dates from 1973 to 5000 take a separate range in each.
inline double ticks_per_second(double stamp) {
  const double size = std::abs(stamp);
  if (size >= 1e17) return 1e9;
  if (size >= 1e14) return 1e6;
  return size >= 1e11 ? 1e3 : 1;
}

/// Seconds: stamps are often written with three decimals.
inline constexpr double stamp_rounding = 1e-3;

}  // namespace scanfactor::io
