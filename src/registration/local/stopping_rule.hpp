// When an optimization has converged, given that changing correspondences make its cost jump.
#pragma once

#include <limits>

namespace scanfactor {

/// The step length under which a descent stops. With held matches every step succeeds, and the pose can circle for ever
/// between sets of matches; so the length doubles whenever a linearization fails to reach a new lowest cost.
class StoppingRule {
 public:
  explicit StoppingRule(double tolerance) : tolerance_(tolerance), loosest_(64 * tolerance) {}

  void note(double cost) {
    if (cost < lowest_) {
      lowest_ = cost;
    } else if (tolerance_ < loosest_) {
      tolerance_ *= 2;
    }
  }

  double tolerance() const { return tolerance_; }

 private:
  // A looser bound would end any circling, but might stop a pose that is still on its way.
  double tolerance_;
  double loosest_;
  double lowest_ = std::numeric_limits<double>::infinity();
};

}  // namespace scanfactor
