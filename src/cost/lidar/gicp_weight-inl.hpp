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

/// A scan's covariances. Unless it has its own, they follow from its normals at half the loads.
class Covariances {
 public:
  explicit Covariances(const std::vector<SymmetricRows>& rows) : rows_(rows.data()) {}
  explicit Covariances(const LazyNormals& normals) : rows_(nullptr), normals_(normals.rows()) {}
  explicit Covariances(const ScanData& scan)
      : rows_(scan.has_own_covariances() ? scan.covariances().data() : nullptr),
        normals_(scan.has_own_covariances() ? nullptr : scan.normals().data()) {}

  HWY_INLINE Sym3 at(const std::int32_t* indices) const {
    return rows_ != nullptr ? fetch(rows_, indices) : disc_across(fetch(normals_, indices).xyz);
  }

  /// R C R'
  HWY_INLINE Sym3 turned(const Mat3& R, InOrder indices) const {
    return rows_ != nullptr ? rotated(R, fetch(rows_, indices)) : disc_across(R * fetch(normals_, indices).xyz);
  }

 private:
  HWY_INLINE static Sym3 disc_across(const Vec3& n) {
    const Sym3 across = outer(all(normal_variance - 1) * n, n);
    return {across.xx + all(1), across.yy + all(1), across.zz + all(1), across.xy, across.xz, across.yz};
  }

  const SymmetricRows* rows_;
  const Row* normals_ = nullptr;
};

/// M = (C_target + R C_source R')^-1, with R from the pose at which the matches were found.
class GicpWeight {
 public:
  GicpWeight(const Covariances& target, const ScanData& source) : target_(target), source_(source) {}
  explicit GicpWeight(const Pairing& pairing) : GicpWeight(Covariances(pairing.target), pairing.source) {}

  /// r' M r for a typical pair of parallel surfaces one unit of length apart.
  static double square_of_unit(const Pairing& pairing) {
    return 1 / (pairing.target.thickness() + pairing.source.thickness());
  }

  HWY_INLINE Sym3 operator()(const Points& points, const std::int32_t* matches) const {
    return inverse(target_.at(matches) + source_.turned(points.R, InOrder{points.first}));
  }

 private:
  Covariances target_, source_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
