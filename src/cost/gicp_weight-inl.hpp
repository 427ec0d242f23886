// GICP's weight, which VGICP shares.
#if defined(SCANFACTOR_COST_GICP_WEIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_COST_GICP_WEIGHT_INL
#undef SCANFACTOR_COST_GICP_WEIGHT_INL
#else
#define SCANFACTOR_COST_GICP_WEIGHT_INL
#endif

#include "cost/kernel-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// M = (C_target + R C_source R')^-1, with R from the pose at which the matches were found.
class GicpWeight {
 public:
  GicpWeight(const Pairing& pairing, const std::vector<SymmetricRows>& target)
      : target_(target.data()), source_(pairing.source.covariances().rows.data()) {}

  /// r' M r for a typical pair of parallel surfaces one unit of length apart.
  static double square_of_unit(const Pairing& pairing) {
    return 1 / (pairing.target.covariances().thickness + pairing.source.covariances().thickness);
  }

  HWY_INLINE Sym3 operator()(const Points& points, const std::int32_t* matches, const Mat3& R) const {
    return inverse(fetch(target_, matches) + rotated(R, fetch(source_, InOrder{points.first})));
  }

  HWY_INLINE Sym3 operator()(const Points& points, const std::int32_t* matches) const {
    return (*this)(points, matches, rotation_of(points.pass.matched_at));
  }

 private:
  const SymmetricRows* target_;
  const SymmetricRows* source_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
