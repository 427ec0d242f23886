#include "registration/evidence.hpp"

#include "cost/sums.hpp"
#include "simd/convert.hpp"
#include "support/se3.hpp"

#define HWY_TARGET_INCLUDE "registration/evidence.cpp"
#include <hwy/foreach_target.h>

#include "cost/kernel-inl.hpp"
#include "index/search-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

constexpr float near_spacings = 4, surface_spacings = 0.3F, parallel_cosine = 0.8F;

/// The sums of Evidence, in the order of its members.
enum class Tally { all, near, agreeing, motion, shared, scatter, residuals };

class Witness {
 public:
  Witness(const Pairing& pairing, Tally tally)
      : tree_(pairing.target.tree()),
        target_normals_(pairing.target.normals().data()),
        source_normals_(pairing.source.normals().data()),
        spacing_(static_cast<float>(pairing.target.spacing())),
        tally_(tally) {}

  Kernel::Traits traits() const { return {0, tree_.none()}; }

  HWY_INLINE void match(const Points& points, std::int32_t* matches) const {
    hn::StoreU(nearest(tree_, points.q, near_spacings * spacing_), ints, matches);
  }

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec4 own = fetch(source_normals_, InOrder{points.first});
    const Vec3 n = rotation_of(points.pass.pose) * own.xyz;
    const auto counted = [&](Mask mask, const Sym3& W) HWY_ATTR {
      return Term{hn::IfThenElseZero(mask, own.w) * W, all(Row{}), all(0), mask};
    };
    if (tally_ == Tally::all) return counted(points.real, outer(n, n));

    const Mask near = points.matched(matches, tree_.none());
    if (tally_ == Tally::near) return counted(near, outer(n, n));

    const Vec3 other = fetch(target_normals_, matches).xyz;
    const Vec3 r = fetch(tree_.points().data(), matches).xyz - points.q;
    const Floats cosine = dot(n, other);
    const Floats height = dot(n, r);
    const Mask agrees = hn::And(
        near, hn::And(hn::Abs(height) < all(surface_spacings * spacing_), hn::Abs(cosine) > all(parallel_cosine)));
    if (tally_ == Tally::agreeing) return counted(agrees, outer(n, n));
    if (tally_ == Tally::motion) return counted(agrees, scaled_identity(all(1)));
    const Vec3 mean = all(0.5F) * (n + hn::CopySign(all(1), cosine) * other);
    if (tally_ == Tally::shared) return counted(agrees, outer(mean, mean) - outer(n - mean, n - mean));
    const Vec3 normal = only_where(agrees, mean);
    const Floats distance = dot(normal, r);
    if (tally_ == Tally::scatter) return {outer(distance * normal, distance * normal), all(Row{}), all(0), agrees};
    return {outer(normal, normal), distance * normal, all(0.5F) * distance * distance, agrees};
  }

 private:
  const KdTree& tree_;
  const Row* target_normals_;
  const Row* source_normals_;
  float spacing_;
  Tally tally_;
};

Sums<double> sum_tally(const Pairing& pairing, const Pass& pass, int tally) {
  return sum_all(KernelOf<Witness>(pairing, static_cast<Tally>(tally)), pass, pairing.source.size());
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(sum_tally);

Evidence gather_evidence(const ScanData& target, const ScanData& source, const Pose& T_target_source) {
  std::vector<std::int32_t> matches(padded(source.size()));
  Pass pass;
  pass.pose = to_motion(T_target_source);
  pass.matches = matches.data();
  Pose turn = T_target_source;
  turn.translation().setZero();
  int tally = 0;
  const auto next = [&] {
    const Sums<double> sums = HWY_DYNAMIC_DISPATCH(sum_tally)({target, source, {}}, pass, tally++);
    pass.search = false;
    return in_coordinates(assemble(sums), adjoint(turn));
  };
  return {next().H, next().H, next().H, next().H, next().H, next().H, next(), source.size()};
}

}  // namespace scanfactor
#endif
