// RangeWeights for a vector of points, whose scan has the sensor at its origin.
#if defined(SCANFACTOR_COST_RANGE_WEIGHTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_COST_RANGE_WEIGHTS_INL
#undef SCANFACTOR_COST_RANGE_WEIGHTS_INL
#else
#define SCANFACTOR_COST_RANGE_WEIGHTS_INL
#endif

#include "cost/kernel-inl.hpp"
#include "cost/lidar/range_weights.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

HWY_INLINE Floats weight_of(const Points& points, const RangeWeights& weights) {
  const auto in_lanes = [](double value) HWY_ATTR { return all(static_cast<float>(value)); };
  const Floats squared_range = squared_norm(points.q - translation_of(points.pass.pose));
  const Floats share = squared_range * in_lanes(1 / (weights.radius * weights.radius));
  return hn::Min(hn::Max(share, in_lanes(weights.least)), in_lanes(weights.most));
}

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
