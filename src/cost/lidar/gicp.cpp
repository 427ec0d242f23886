#include "cost/kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/lidar/gicp.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/gicp-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

std::unique_ptr<Kernel> new_gicp_kernel(const Pairing& pairing) { return std::make_unique<KernelOf<Gicp>>(pairing); }

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_gicp_kernel);

std::unique_ptr<Kernel> make_gicp_kernel(const Pairing& pairing) {
  return HWY_DYNAMIC_DISPATCH(new_gicp_kernel)(pairing);
}

}  // namespace scanfactor
#endif
