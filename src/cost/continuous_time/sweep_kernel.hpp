// What the vector kernel is given and gives back when each point has a pose of its own.
#pragma once

#include "cost/kernel.hpp"

namespace scanfactor {

/// With u running from -1 to 1 over the sweep, a point's pose is `middle Exp(u (turn, shift))`.
struct SweepPass {
  Pass middle;
  Row turn, shift;
};

/// A point's pose follows a step of the two ends by a matrix that is close to a cubic in u. The Hessian then needs the
/// Sums weighed by each power of u up to the sixth.
inline constexpr std::size_t sweep_degree = 3;
template <class T>
using SweepSums = std::array<Sums<T>, 2 * sweep_degree + 1>;

class SweepKernel {
 public:
  virtual ~SweepKernel() = default;
  virtual Kernel::Traits traits() const = 0;
  virtual SweepSums<float> sum_block(const SweepPass& pass, std::size_t begin, std::size_t end) const = 0;
};

std::unique_ptr<SweepKernel> make_sweep_kernel(const Pairing& pairing);

}  // namespace scanfactor
