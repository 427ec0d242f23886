// Order statistics, for lengths that a few wild points must not sway.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace scanfactor {

/// The value that `share` of the others lie below. There must be at least one.
template <class T>
T quantile(std::vector<T> values, double share) {
  const auto place =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1) + 0.25);
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

template <class T>
T median(std::vector<T> values) {
  return quantile(std::move(values), 0.5);
}

}  // namespace scanfactor
