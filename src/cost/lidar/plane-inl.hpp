// Point-to-plane ICP: (n'r)^2, or the sum of its terms' squares.
#if defined(SCANFACTOR_COST_PLANE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_COST_PLANE_INL
#undef SCANFACTOR_COST_PLANE_INL
#else
#define SCANFACTOR_COST_PLANE_INL
#endif

#include "cost/lidar/nearest_point-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

class PointToPlane : public NearestPointMethod, public PreparesMatches {
 public:
  explicit PointToPlane(const Pairing& pairing)
      : NearestPointMethod(pairing),
        normals_(pairing.target.lazy_normals()),
        elementwise_(pairing.options.elementwise) {}

  HWY_INLINE void prepare(const std::int32_t* matches, std::size_t count) const { normals_.fit(matches, count); }

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec3 r = residual(points, matches);
    const Vec3 n = fetch(normals_.rows(), matches).xyz;
    if (elementwise_) return least_squares(r, diagonal(times_each(n, n)), loss_, matched(points, matches));
    return least_squares_along(dot(n, r), n, loss_, matched(points, matches));
  }

 private:
  const LazyNormals& normals_;
  bool elementwise_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
