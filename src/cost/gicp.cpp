// Generalized ICP (Segal, Haehnel and Thrun 2009): r' M r.
#include "cost/kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/gicp.cpp"
#include <hwy/foreach_target.h>

#include "cost/gicp_weight-inl.hpp"
#include "cost/nearest_point-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

class Gicp : public NearestPointMethod {
 public:
  explicit Gicp(const Pairing& pairing)
      : NearestPointMethod(pairing, GicpWeight::square_of_unit(pairing)),
        weight_(pairing, pairing.target.covariances().rows) {}

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    return least_squares(residual(points, matches), weight_(points, matches), loss_, matched(points, matches));
  }

 private:
  GicpWeight weight_;
};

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
