#pragma once

#include <vector>

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// One call of Cost::linearize, put off so that it can run with others.
struct Request {
  const Cost* cost;
  Pose T_target_source;
  Matches* matches;  ///< May be null.
  Linearization* result;
};

/// The requests for each device go to it as one batch, and the rest are spread over the threads.
void linearize_all(const std::vector<Request>& requests);

}  // namespace scanfactor
