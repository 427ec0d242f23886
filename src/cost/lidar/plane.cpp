#include "cost/kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/lidar/plane.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/plane-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

std::unique_ptr<Kernel> new_plane_kernel(const Pairing& pairing) {
  return std::make_unique<KernelOf<PointToPlane>>(pairing);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_plane_kernel);

std::unique_ptr<Kernel> make_plane_kernel(const Pairing& pairing) {
  return HWY_DYNAMIC_DISPATCH(new_plane_kernel)(pairing);
}

}  // namespace scanfactor
#endif
