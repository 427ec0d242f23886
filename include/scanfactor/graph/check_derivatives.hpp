// A test for a factor of one's own. A wrong Jacobian seldom fails outright: it converges slowly, or to the wrong place.
#pragma once

#include <gtsam/nonlinear/NonlinearFactor.h>

#include <string>
#include <vector>

namespace scanfactor {

struct DerivativeOptions {
  /// The step of the finite differences, in each variable's own coordinates. Default: 1e-4.
  double step = 1e-4;
  /// How far an entry may be off, as a fraction of its block's largest entry. Default: 1e-5.
  double tolerance = 1e-5;
  /// Whether to check the Hessian of a factor that gives one. A Gauss-Newton Hessian is the true one only where the
  /// residuals are zero, so turn this off elsewhere. Default: on.
  bool hessian = true;
};

struct DerivativeBlock {
  std::string name;  ///< "Jacobian of x0", "error", "gradient of x0" or "Hessian of x0, x1".
  gtsam::Matrix analytic;
  gtsam::Matrix numerical;
  bool ok = false;
};

struct DerivativeReport {
  std::vector<DerivativeBlock> blocks;
  bool ok = false;      ///< Every block is.
  std::string message;  ///< A line for each block that is off, with its worst entry. Empty if none is.
};

/// Compares a factor's derivatives at `values` with finite differences taken through each variable's `retract`.
///
/// A NoiseModelFactor has the Jacobians of `unwhitenedError` checked. Any other factor is linearized: a JacobianFactor
/// is held against the change in its right-hand side, and a HessianFactor against `error`.
DerivativeReport check_derivatives(const gtsam::NonlinearFactor& factor, const gtsam::Values& values,
                                   const DerivativeOptions& options = {});

}  // namespace scanfactor
