// Robust kernels.
#if defined(SCANFACTOR_COST_ROBUST_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_COST_ROBUST_INL
#undef SCANFACTOR_COST_ROBUST_INL
#else
#define SCANFACTOR_COST_ROBUST_INL
#endif

#include <hwy/contrib/math/math-inl.h>

#include <algorithm>

#include "common/simd/lanes-inl.hpp"
#include "cost/loss_limits.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// A robust kernel rho, cut off at a bound so that no residual costs more than having no match.
class Loss {
 public:
  struct Value {
    Floats rho;
    Floats weight;  ///< The derivative of rho; 0 for an outlier.
    Mask inlier;
  };

  /// `scale` and `bound` are lengths; a residual of one unit of length has the square `square_of_unit`.
  Loss(RobustKernel kernel, double scale, double bound, double square_of_unit = 1)
      : kernel_(kernel),
        scale_(as_square(scale, square_of_unit)),
        bound_(as_square(kernel == RobustKernel::truncated ? std::min(scale, bound) : bound, square_of_unit)) {}

  HWY_INLINE Value operator()(Floats squared, Mask matched) const {
    const Mask inlier = hn::And(matched, squared < all(bound_));
    const Floats s = hn::IfThenElse(inlier, squared, all(bound_));
    const Floats c = all(scale_), one = all(1);
    Floats rho = s, weight = one;
    if (kernel_ == RobustKernel::geman_mcclure) {
      const Floats share = c / (c + s);
      rho = s * share;
      weight = share * share;
    } else if (kernel_ == RobustKernel::huber) {
      weight = hn::Sqrt(c / hn::Max(s, c));
      rho = s * weight * (all(2) - weight);
    } else if (kernel_ == RobustKernel::cauchy) {
      rho = c * hn::Log1p(floats, s / c);
      weight = c / (c + s);
    } else if (kernel_ == RobustKernel::welsch) {
      const Floats fall = hn::Expm1(floats, hn::Neg(hn::Min(s / c, all(30))));
      rho = hn::Neg(c * fall);
      weight = one + fall;
    }
    return {rho, hn::IfThenElseZero(inlier, weight), inlier};
  }

  LossLimits limits() const { return {kernel_, scale_, bound_}; }

  /// Half of rho at the bound.
  double outlier_cost() const { return 0.5 * hn::GetLane((*this)(all(bound_), hn::FirstN(floats, 0)).rho); }

 private:
  static float as_square(double length, double square_of_unit) {
    return static_cast<float>(std::clamp(length * length * square_of_unit, 1e-30, 1e30));
  }

  RobustKernel kernel_;
  float scale_;
  float bound_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
