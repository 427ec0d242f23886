// An even choice from a list that is too long for the page.
#pragma once

#include <algorithm>
#include <vector>

namespace scanfactor {

/// At most `limit` of the numbers below `count`, evenly spread from the first to the last.
inline std::vector<std::size_t> spread_over(std::size_t count, std::size_t limit) {
  std::vector<std::size_t> chosen(std::min(count, limit));
  for (std::size_t i = 1; i < chosen.size(); ++i) chosen[i] = i * (count - 1) / (chosen.size() - 1);
  return chosen;
}

}  // namespace scanfactor
