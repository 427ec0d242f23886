// The photometric residual, which the colour costs and their verdict share.
#if defined(SCANFACTOR_COST_COLOR_TERM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_COST_COLOR_TERM_INL
#undef SCANFACTOR_COST_COLOR_TERM_INL
#else
#define SCANFACTOR_COST_COLOR_TERM_INL
#endif

#include "cost/kernel-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// Intensities as lengths, in the target's measure.
class PhotometricTerm {
 public:
  explicit PhotometricTerm(const Pairing& pairing)
      : target_(
            (require_comparable_intensities(pairing.target, pairing.source), pairing.target.gradients().rows.data())),
        source_(pairing.source.intensities().values.data()),
        length_of_unit_(static_cast<float>(pairing.target.gradients().length_of_unit)) {}

  struct Residual {
    Floats distance;
    Vec3 gradient;  ///< Of the distance by r.
  };

  /// For r from the point to its match. The gradient lies in the tangent plane, so it projects the point by itself.
  HWY_INLINE Residual residual(const Points& points, const std::int32_t* matches, const Vec3& r) const {
    const Vec4 target = fetch(target_, matches);
    const Vec3 gradient = all(length_of_unit_) * target.xyz;
    return {dot(gradient, r) - all(length_of_unit_) * (target.w - source_intensity(points)), gradient};
  }

  HWY_INLINE Floats source_intensity(const Points& points) const { return hn::LoadU(floats, source_ + points.first); }
  float target_intensity(std::size_t point) const { return target_[point].w; }
  float length_of_unit() const { return length_of_unit_; }

 private:
  const Row* target_;
  const float* source_;
  float length_of_unit_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
