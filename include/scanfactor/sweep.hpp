// Continuous time: the source moves while it is scanned. A point at share t of the span of its cloud's times has the
// pose T_begin Exp(t Log(T_begin^-1 T_end)).
#pragma once

#include <memory>

#include "scanfactor/methods.hpp"

namespace scanfactor {

/// As Linearization, for a step of the begin pose (the first six coordinates) and of the end pose.
struct SweepLinearization {
  Eigen::Matrix<double, 12, 12, Eigen::DontAlign> H = decltype(H)::Zero();
  Eigen::Matrix<double, 12, 1, Eigen::DontAlign> g = decltype(g)::Zero();
  double cost = 0;
  std::size_t inliers = 0;
};

/// As Cost, of two poses.
class SweepCost {
 public:
  virtual ~SweepCost() = default;
  /// Matches afresh and linearizes.
  virtual SweepLinearization linearize(const Pose& T_target_begin, const Pose& T_target_end) const = 0;
  /// Linearizes with the matches. If they have no indices, they are found at these poses and stored. A cost that has no
  /// search need not override it.
  virtual SweepLinearization linearize_matched(const Pose& T_target_begin, const Pose& T_target_end,
                                               Matches& /*matches*/) const {
    return linearize(T_target_begin, T_target_end);
  }
  virtual std::size_t size() const = 0;
  virtual std::string name() const = 0;
};

/// The method must be ct_icp or ct_gicp, and the source must have times.
std::shared_ptr<const SweepCost> make_sweep_cost(const Scan& target, const Scan& source, const CostOptions& options);

}  // namespace scanfactor
