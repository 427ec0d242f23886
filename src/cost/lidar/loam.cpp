// LOAM (Zhang and Singh 2014): the squared distance to the line through two edge points, or the plane through three.
#include "cost/kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/lidar/loam.cpp"
#include <hwy/foreach_target.h>

#include "cost/kernel-inl.hpp"
#include "index/search-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// Matches the `count` nearest points, which span a line or a plane.
template <std::size_t count>
class SpanMethod {
 public:
  explicit SpanMethod(const Pairing& pairing)
      : tree_(pairing.target.tree()),
        lines_(pairing.options.validate_scan_lines ? pairing.target.scan_lines().data() : nullptr),
        max_distance_(static_cast<float>(*pairing.options.max_distance)),
        loss_(*pairing.options.kernel, *pairing.options.kernel_scale, *pairing.options.max_distance) {}

  Kernel::Traits traits() const { return {loss_.outlier_cost(), tree_.none(), count}; }

  /// The matches are `count` vectors, the nearest first. The last is none() unless the match stands.
  HWY_INLINE void match(const Points& points, std::int32_t* matches) const {
    Ints found[count];
    nearest_few(tree_, points.q, max_distance_, found);
    if (lines_ != nullptr) {
      Mask crosses_rings = hn::FirstN(floats, 0);
      const Floats first_line = hn::GatherIndex(floats, lines_, found[0]);
      for (std::size_t k = 1; k < count; ++k)
        crosses_rings =
            hn::Or(crosses_rings, hn::Abs(first_line - hn::GatherIndex(floats, lines_, found[k])) >= all(1));
      found[count - 1] = choose(crosses_rings, found[count - 1], all_ints(tree_.none()));
    }
    for (std::size_t k = 0; k < count; ++k) hn::StoreU(found[k], ints, matches + k * lanes);
  }

 protected:
  HWY_INLINE Vec3 corner(const std::int32_t* matches, std::size_t k) const {
    return fetch(tree_.points().data(), matches + k * lanes).xyz;
  }

  HWY_INLINE Mask matched(const Points& points, const std::int32_t* matches) const {
    return points.matched(matches + (count - 1) * lanes, tree_.none());
  }

  /// Zero where `defined` is false.
  HWY_INLINE static Vec3 unit(const Vec3& v, Mask defined) {
    return hn::IfThenElseZero(defined, all(1) / hn::Sqrt(squared_norm(v))) * v;
  }

  const KdTree& tree_;
  const float* lines_;
  float max_distance_;
  Loss loss_;
};

class PointToEdge : public SpanMethod<2> {
 public:
  using SpanMethod::SpanMethod;

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec3 a = corner(matches, 0), along = corner(matches, 1) - a;
    const Mask defined = hn::And(matched(points, matches), squared_norm(along) > all(1e-30F));
    const Vec3 u = unit(along, defined);
    return least_squares(a - points.q, scaled_identity(all(1)) - outer(u, u), loss_, defined);
  }
};

class PointToTriangle : public SpanMethod<3> {
 public:
  using SpanMethod::SpanMethod;

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    constexpr float least_squared_sine = 0.04F;  // Three points nearly in a line span no plane to speak of.
    const Vec3 a = corner(matches, 0), ab = corner(matches, 1) - a, ac = corner(matches, 2) - a;
    const Vec3 across = cross(ab, ac);
    const Mask defined = hn::And(matched(points, matches),
                                 squared_norm(across) > all(least_squared_sine) * squared_norm(ab) * squared_norm(ac));
    const Vec3 n = unit(across, defined);
    return least_squares_along(dot(n, a - points.q), n, loss_, defined);
  }
};

std::unique_ptr<Kernel> new_loam_kernel(const Pairing& pairing) {
  if (pairing.options.method == Method::loam_edge) return std::make_unique<KernelOf<PointToEdge, 2>>(pairing);
  return std::make_unique<KernelOf<PointToTriangle, 3>>(pairing);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_loam_kernel);

std::unique_ptr<Kernel> make_loam_kernel(const Pairing& pairing) {
  return HWY_DYNAMIC_DISPATCH(new_loam_kernel)(pairing);
}

}  // namespace scanfactor
#endif
