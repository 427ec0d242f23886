// The one question that every method answers: its value, gradient and Hessian at a relative pose. The solver, the
// factor and the device batch are written against that alone, so they take a user's own Cost too.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// A cost to second order around one pose: `cost(T Exp(x)) ~ cost + g'x + x'Hx / 2`.
struct Linearization {
  Matrix6 H = Matrix6::Zero();
  Vector6 g = Vector6::Zero();
  double cost = 0;
  std::size_t inliers = 0;   ///< The terms that found a match and lie inside the cost's bound.
  bool full_newton = false;  ///< H includes the curvature of SE(3), so a binary factor adds the cross term.
};

/// What a cost matched at one pose, kept so that it can be evaluated nearby without searching again.
struct Matches {
  Pose T_target_source = Pose::Identity();  ///< Where they were found.
  std::vector<std::int32_t> indices;        ///< Their meaning is the cost's own.
};

/// A function of one relative pose. It never changes once built, so threads and factors can share it.
class Cost {
 public:
  virtual ~Cost() = default;

  /// Matches afresh and linearizes.
  Linearization linearize(const Pose& T_target_source) const { return evaluate(T_target_source, nullptr); }

  /// Linearizes with `matches`. If they have no indices, they are found at this pose and stored.
  Linearization linearize(const Pose& T_target_source, Matches& matches) const {
    return evaluate(T_target_source, &matches);
  }

  /// The number of terms in the sum: for a scan cost, the source's points.
  virtual std::size_t size() const = 0;
  virtual std::string name() const = 0;

 private:
  /// `matches` is null if the caller keeps none. A cost that has no search ignores it.
  virtual Linearization evaluate(const Pose& T_target_source, Matches* matches) const = 0;
};

/// How a squared residual s is weighed against the kernel's scale c.
enum class RobustKernel {
  none,           ///< s
  truncated,      ///< min(s, c^2)
  huber,          ///< s up to c^2, then 2 c sqrt(s) - c^2
  cauchy,         ///< c^2 log(1 + s / c^2)
  geman_mcclure,  ///< c^2 s / (c^2 + s)
  welsch,         ///< c^2 (1 - exp(-s / c^2))
};

}  // namespace scanfactor
