#include "common/sorting.hpp"

#include <algorithm>

namespace scanfactor {

std::vector<std::size_t> sorted_indices(std::size_t count, FunctionRef<double(std::size_t)> key_of) {
  std::vector<std::pair<double, std::size_t>> keyed(count);
  for (std::size_t i = 0; i < count; ++i) keyed[i] = {key_of(i), i};
  std::stable_sort(keyed.begin(), keyed.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<std::size_t> order(count);
  for (std::size_t i = 0; i < count; ++i) order[i] = keyed[i].second;
  return order;
}

}  // namespace scanfactor
