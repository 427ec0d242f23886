// Many costs evaluated at once. One scan pair is too little work for a GPU, or for many threads.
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

class DeviceQueue;

/// A cost that may run on a device, where many requests take hardly longer than one.
class OffloadedCost : public Cost {
 public:
  /// Null if it runs on the CPU.
  virtual const DeviceQueue* device() const = 0;
  /// Answers requests to costs of this class that share its device, in one batch.
  virtual void linearize_on_device(const std::vector<Request>& requests) const = 0;
};

/// The requests for each device go to it as one batch, and the rest are spread over the threads.
void linearize_all(const std::vector<Request>& requests);

}  // namespace scanfactor
