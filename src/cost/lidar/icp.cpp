// Point-to-point ICP: |r|^2.
#include "cost/kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/lidar/icp.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/nearest_point-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

class PointToPoint : public NearestPointMethod {
 public:
  using NearestPointMethod::NearestPointMethod;

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    return least_squares(residual(points, matches), scaled_identity(all(1)), loss_, matched(points, matches));
  }
};

std::unique_ptr<Kernel> new_icp_kernel(const Pairing& pairing) {
  return std::make_unique<KernelOf<PointToPoint>>(pairing);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_icp_kernel);

std::unique_ptr<Kernel> make_icp_kernel(const Pairing& pairing) {
  return HWY_DYNAMIC_DISPATCH(new_icp_kernel)(pairing);
}

}  // namespace scanfactor
#endif
