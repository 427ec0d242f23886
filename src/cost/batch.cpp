#include "cost/batch.hpp"

#include "support/parallel.hpp"

namespace scanfactor {

void linearize_all(const std::vector<Request>& requests) {
  parallel_for(requests.size(), [&](std::size_t i) {
    const auto& [cost, T, matches, result] = requests[i];
    *result = matches != nullptr ? cost->linearize(T, *matches) : cost->linearize(T);
  });
}

}  // namespace scanfactor
