#include "cost/continuous_time/sweep_kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/continuous_time/sweep_kernel.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/gicp-inl.hpp"
#include "cost/lidar/plane-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// 1/first! - x/(first + 2)! + x^2/(first + 4)! - ..., which gives Rodrigues' coefficients from the squared angle.
/// Half a sweep turns by 90 degrees at most, where six terms reach a float's precision.
template <int first, class = std::enable_if_t<first == 2 || first == 3>>
HWY_INLINE Floats rodrigues_series(Floats x) {
  Floats sum = all(1);
  for (int n = first + 10; n > first; n -= 2)
    sum = hn::NegMulAdd(sum * x, all(1 / static_cast<float>(n * (n - 1))), all(1));
  return sum * all(first == 2 ? 0.5F : 1.0F / 6);
}

/// Exp(u (turn, shift)) for each lane's u.
class Twist {
 public:
  HWY_INLINE Twist(const SweepPass& pass, Floats u) : turn_(u * all(pass.turn)), shift_(u * all(pass.shift)) {
    const Floats squared_angle = squared_norm(turn_);
    b_ = rodrigues_series<2>(squared_angle);
    c_ = rodrigues_series<3>(squared_angle);
    a_ = hn::NegMulAdd(squared_angle, c_, all(1));
  }

  HWY_INLINE Vec3 moved(const Vec3& p) const {
    return p + shift_ + cross(turn_, a_ * p + b_ * shift_ + cross(turn_, b_ * p + c_ * shift_));
  }

  /// R times this rotation.
  HWY_INLINE Mat3 after(const Mat3& R) const {
    const auto row = [&](const Vec3& r) HWY_ATTR { return r + cross(turn_, b_ * cross(turn_, r) - a_ * r); };
    return {row(R.x), row(R.y), row(R.z)};
  }

 private:
  Vec3 turn_, shift_;
  Floats a_, b_, c_;
};

/// KernelOf, with a pose for each point.
template <class Method>
class SweepKernelOf final : public SweepKernel {
 public:
  explicit SweepKernelOf(const Pairing& pairing) : source_(pairing.source), method_(pairing) {
    // Every point is matched, so nearly every normal is needed.
    pairing.target.normals();
  }

  Kernel::Traits traits() const override { return method_.traits(); }

  HWY_FLATTEN SweepSums<float> sum_block(const SweepPass& pass, std::size_t begin, std::size_t end) const override {
    constexpr std::size_t all_powers = 2 * sweep_degree + 1;
    Accumulator sums[all_powers];
    const Mat3 R = rotation_of(pass.middle.pose);
    for (std::size_t i = begin; i < end; i += lanes) {
      const Floats u = hn::LoadU(floats, &source_.phases()[i]);
      const Twist twist(pass, u);
      const Vec3 a = R * twist.moved(load(source_.tree().columns(), i));
      const Points points = {pass.middle, i, a + translation_of(pass.middle.pose), twist.after(R),
                             hn::FirstN(floats, end - i)};
      std::int32_t unkept[lanes];
      std::int32_t* matches = pass.middle.matches != nullptr ? pass.middle.matches + i : unkept;
      if (pass.middle.search) method_.match(points, matches);
      const Term term = method_.term(points, matches);
      if (pass.middle.each != nullptr) record(term, matches, i, *pass.middle.each);
      contribute(a, term, [&](int place, Floats value) HWY_ATTR {
        // Only the Hessian is a product of two cubics.
        const std::size_t powers = place < Sums<float>::force  ? all_powers
                                   : place < Sums<float>::cost ? sweep_degree + 1
                                                               : 1;
#pragma GCC unroll 7
        for (std::size_t power = 0; power < powers; ++power, value = value * u) sums[power].add(place, value);
      });
    }
    SweepSums<float> totals;
    for (std::size_t power = 0; power < all_powers; ++power) totals[power] = sums[power].totals();
    return totals;
  }

 private:
  const ScanData& source_;
  Method method_;
};

std::unique_ptr<SweepKernel> new_sweep_kernel(const Pairing& pairing) {
  if (pairing.options.method == Method::ct_icp) return std::make_unique<SweepKernelOf<PointToPlane>>(pairing);
  return std::make_unique<SweepKernelOf<Gicp>>(pairing);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_sweep_kernel);

std::unique_ptr<SweepKernel> make_sweep_kernel(const Pairing& pairing) {
  return HWY_DYNAMIC_DISPATCH(new_sweep_kernel)(pairing);
}

}  // namespace scanfactor
#endif
