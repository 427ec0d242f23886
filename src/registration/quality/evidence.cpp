#include "registration/quality/evidence.hpp"

#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/sums.hpp"

#define HWY_TARGET_INCLUDE "registration/quality/evidence.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/color_term-inl.hpp"
#include "index/search-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// A point has a counterpart within the first, and agrees with it within the second and at the third. Tighter bounds
/// tell right from wrong poses better, but count noise and foliage against both.
constexpr float near_spacings = 4, surface_spacings = 0.3F, parallel_cosine = 0.8F;

/// The sums of Evidence, in the order of its members.
enum class Tally { all, near, agreeing, motion, shared, scatter, residuals };

/// A direction in which a point is held, as both scans see it.
struct Constraint {
  Vec3 own, other;  ///< Unit vectors, of the same sign.
  Floats distance;  ///< From the point to where it should be, along them.
  Floats weight;
};

class SurfaceConstraints {
 public:
  explicit SurfaceConstraints(const Pairing& pairing)
      : target_(pairing.target.normals().data()), source_(pairing.source.normals().data()) {}

  HWY_INLINE Constraint operator()(const Points& points, const std::int32_t* matches, const Vec3& r) const {
    const Vec4 own = fetch(source_, InOrder{points.first});
    const Vec3 n = points.R * own.xyz, other = fetch(target_, matches).xyz;
    const Vec3 alike = hn::CopySign(all(1), dot(n, other)) * other;
    return {n, alike, all(0.5F) * dot(n + alike, r), own.w};
  }

 private:
  const Row *target_, *source_;
};

class PhotometricConstraints {
 public:
  explicit PhotometricConstraints(const Pairing& pairing)
      : photometric_(pairing),
        gradients_(pairing.source.gradients().rows.data()),
        normals_(pairing.source.normals().data()) {}

  HWY_INLINE Constraint operator()(const Points& points, const std::int32_t* matches, const Vec3& r) const {
    const Vec3 own = all(photometric_.length_of_unit()) * (points.R * fetch(gradients_, InOrder{points.first}).xyz);
    const PhotometricTerm::Residual other = photometric_.residual(points, matches, r);
    const auto per_length = [](const Vec3& v) HWY_ATTR { return all(1) / hn::Sqrt(squared_norm(v) + all(1e-12F)); };
    const Floats weight = hn::Min(all(1), squared_norm(own)) * fetch(normals_, InOrder{points.first}).w;
    return {per_length(own) * own, per_length(other.gradient) * other.gradient,
            per_length(other.gradient) * other.distance, weight};
  }

 private:
  PhotometricTerm photometric_;
  const Row *gradients_, *normals_;
};

template <class Constraints>
class EvidenceMethod {
 public:
  EvidenceMethod(const Pairing& pairing, Tally tally)
      : tree_(pairing.target.tree()),
        constraints_(pairing),
        spacing_(static_cast<float>(pairing.target.spacing())),
        tally_(tally) {}

  Kernel::Traits traits() const { return {0, tree_.none()}; }

  HWY_INLINE void match(const Points& points, std::int32_t* matches) const {
    hn::StoreU(nearest(tree_, points.q, near_spacings * spacing_), ints, matches);
  }

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Mask near = points.matched(matches, tree_.none());
    const Constraint constraint =
        constraints_(points, matches, only_where(near, fetch(tree_.points().data(), matches).xyz - points.q));
    const Mask agrees = hn::And(near, hn::And(hn::Abs(constraint.distance) < all(surface_spacings * spacing_),
                                              dot(constraint.own, constraint.other) > all(parallel_cosine)));
    const Vec3 mean = only_where(agrees, all(0.5F) * (constraint.own + constraint.other));
    const Vec3 pull = constraint.distance * mean;
    const auto counted = [&](Mask mask, const Sym3& W) HWY_ATTR {
      return Term{hn::IfThenElseZero(mask, constraint.weight) * W, all(Row{}), all(0), mask};
    };
    switch (tally_) {
      case Tally::all:
        return counted(points.real, outer(constraint.own, constraint.own));
      case Tally::near:
        return counted(near, outer(constraint.own, constraint.own));
      case Tally::agreeing:
        return counted(agrees, outer(constraint.own, constraint.own));
      case Tally::motion:
        return counted(agrees, scaled_identity(all(1)));
      case Tally::shared:
        return counted(agrees, outer(mean, mean) - outer(constraint.own - mean, constraint.own - mean));
      case Tally::scatter:
        return {outer(pull, pull), all(Row{}), all(0), agrees};
      default:
        return {outer(mean, mean), pull, all(0), agrees};
    }
  }

 private:
  const KdTree& tree_;
  Constraints constraints_;
  float spacing_;
  Tally tally_;
};

Sums<double> sum_tally(const Pairing& pairing, const Pass& pass, Modality modality, int tally) {
  const auto sum = [&](const Kernel& kernel) { return sum_all(kernel, pass, pairing.source.size()); };
  if (modality == Modality::intensity)
    return sum(KernelOf<EvidenceMethod<PhotometricConstraints>>(pairing, static_cast<Tally>(tally)));
  return sum(KernelOf<EvidenceMethod<SurfaceConstraints>>(pairing, static_cast<Tally>(tally)));
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(sum_tally);

Evidence gather_evidence(const ScanData& target, const ScanData& source, const Pose& T_target_source,
                         Modality modality) {
  std::vector<std::int32_t> matches(padded(source.size()));
  Pass pass;
  pass.pose = pass.matched_at = to_motion(T_target_source);
  pass.matches = matches.data();
  Pose turn = T_target_source;
  turn.translation().setZero();
  int tally = 0;
  const auto next = [&] {
    const Sums<double> sums = HWY_DYNAMIC_DISPATCH(sum_tally)({target, source, {}}, pass, modality, tally++);
    pass.search = false;
    return in_coordinates(assemble(sums), adjoint(turn));
  };
  return {next().H, next().H, next().H, next().H, next().H, next().H, next(), source.size()};
}

}  // namespace scanfactor
#endif
