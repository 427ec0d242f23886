// What the methods that match the nearest point share.
#if defined(SCANFACTOR_COST_NEAREST_POINT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_COST_NEAREST_POINT_INL
#undef SCANFACTOR_COST_NEAREST_POINT_INL
#else
#define SCANFACTOR_COST_NEAREST_POINT_INL
#endif

#include "cost/kernel-inl.hpp"
#include "index/search-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

class NearestPointMethod {
 public:
  explicit NearestPointMethod(const Pairing& pairing, double square_of_unit = 1)
      : tree_(pairing.target.tree()),
        max_distance_(static_cast<float>(*pairing.options.max_distance)),
        loss_(*pairing.options.kernel, *pairing.options.kernel_scale, *pairing.options.max_distance, square_of_unit) {}

  Kernel::Traits traits() const { return {loss_.outlier_cost(), tree_.none()}; }

  HWY_INLINE void match(const Points& points, std::int32_t* matches) const {
    hn::StoreU(nearest(tree_, points.q, max_distance_), ints, matches);
  }

 protected:
  HWY_INLINE Mask matched(const Points& points, const std::int32_t* matches) const {
    return points.matched(matches, tree_.none());
  }

  HWY_INLINE Vec3 residual(const Points& points, const std::int32_t* matches) const {
    return fetch(tree_.points().data(), matches).xyz - points.q;
  }

  const KdTree& tree_;
  float max_distance_;
  Loss loss_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
