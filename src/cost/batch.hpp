// Many costs evaluated at once. One scan pair is too little work for a GPU, or for many threads.
#pragma once

#include <vector>

#include "scanfactor/sweep.hpp"

namespace scanfactor {

/// One call of Cost::linearize, put off so that it can run with others.
struct Request {
  const Cost* cost;
  Pose T_target_source;
  Matches* matches;  ///< May be null.
  Linearization* result;
};

/// The source's poses in the target's frame.
struct SweepEnds {
  Pose begin = Pose::Identity(), end = Pose::Identity();
};

/// The same for SweepCost::linearize.
struct SweepRequest {
  const SweepCost* cost;
  SweepEnds T_target_source;
  Matches* matches;
  SweepLinearization* result;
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
void linearize_all(const std::vector<SweepRequest>& requests);

}  // namespace scanfactor
