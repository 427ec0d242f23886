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

void linearize_all(const std::vector<Request>& requests);

}  // namespace scanfactor
