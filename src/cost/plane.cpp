// Point-to-plane ICP: (n'r)^2, or the sum of its terms' squares.
#include "cost/kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/plane.cpp"
#include <hwy/foreach_target.h>

#include "cost/nearest_point-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

class PointToPlane : public NearestPointMethod {
 public:
  explicit PointToPlane(const Pairing& pairing)
      : NearestPointMethod(pairing),
        normals_(pairing.target.normals().data()),
        elementwise_(pairing.options.elementwise) {}

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec3 r = residual(points, matches);
    const Vec3 n = fetch(normals_, matches).xyz;
    if (elementwise_) return least_squares(r, diagonal(times_each(n, n)), loss_, matched(points, matches));
    return least_squares_along(r, n, loss_, matched(points, matches));
  }

 private:
  const Row* normals_;
  bool elementwise_;
};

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
