// LAS counts seconds of a GPS week, or else since the GPS epoch less an offset. Stamps elsewhere count UTC since 1970.
#pragma once

#include <algorithm>
#include <array>

namespace scanfactor::io {

inline constexpr double gps_epoch = 315'964'800;  ///< In seconds since 1970.
/// What "Adjusted Standard GPS Time" leaves off.
inline constexpr double adjusted_gps_offset = 1e9;

/// What to add to seconds of GPS time, at about that time, to get seconds since 1970.
inline double gps_to_unix_offset(double gps_time) {
  // Up to 1999, UTC had fallen 13 s behind. These are the leap seconds since, in seconds since 1970.
  constexpr int earlier_leaps = 13;
  constexpr std::array<double, 5> leaps = {1'136'073'600, 1'230'768'000, 1'341'100'800, 1'435'708'800, 1'483'228'800};
  const auto later =
      std::count_if(leaps.begin(), leaps.end(), [&](double leap) { return leap <= gps_time + gps_epoch; });
  return gps_epoch - static_cast<double>(earlier_leaps + later);
}

}  // namespace scanfactor::io
