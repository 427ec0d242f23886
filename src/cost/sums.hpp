// From the kernel's sums to a Linearization.
#pragma once

#include "cost/kernel.hpp"

namespace scanfactor {

inline void add_block(const Sums<float>& block, Sums<double>& sums) {
  for (std::size_t i = 0; i < sums.values.size(); ++i) sums.values[i] += block.values[i];
}

/// One pass over the first `points` source points, on all threads.
Sums<double> sum_all(const Kernel& kernel, const Pass& pass, std::size_t points);

/// In the kernel's coordinates: a step turns about the source's origin, along the target's axes.
/// The cost is the inliers' alone.
Linearization assemble(const Sums<double>& sums);

/// H3, the second derivative of the points' motion weighed by their forces, in the same coordinates.
Matrix6 motion_curvature(const Sums<double>& sums);

/// The same linearization in coordinates y, where the present ones are `change * y`.
Linearization in_coordinates(Linearization linearization, const Matrix6& change);

/// The mean curvature of turning, three times, and of shifting. It measures steps and damps them alike in any unit of
/// length, and unlike the diagonal it does not excuse a direction for being unseen.
Vector6 stiffness_of(const Matrix6& H);

/// The weight with which a cost that has this Hessian holds a translation to `deviation`, times `share`.
inline double weight_for(const Matrix6& H, double deviation, double share = 1) {
  return share / (deviation * deviation * stiffness_of(H)[3]);
}

/// `safe + k (H - safe)`, for the largest k of 1/2, 1/4, ... that keeps at least a quarter of `safe`'s curvature in
/// every direction; otherwise `safe`.
Matrix6 fallen_back(const Matrix6& H, const Matrix6& safe);

}  // namespace scanfactor
