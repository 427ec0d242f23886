#include "registration/quality/evidence.hpp"

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/lidar/map_cost.hpp"
#include "cost/sums.hpp"

#define HWY_TARGET_INCLUDE "registration/quality/evidence.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/color_term-inl.hpp"
#include "cost/lidar/range_weights-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// A point has a counterpart within the first, and agrees with it within the second and at the third. Tighter bounds
/// tell right from wrong poses better, but count noise and foliage against both.
constexpr float near_spacings = 4, surface_spacings = 0.3F, parallel_cosine = 0.8F;

/// Fewer patches see errors that are shared more widely, and give a noisier estimate of them.
constexpr std::size_t most_patches = 12;

/// The sums of Evidence.
enum class Tally { all, near, agreeing, motion, shared, scatter, residuals };

/// A direction in which a point is held, as both scans see it.
struct Constraint {
  Vec3 own, other;  ///< Unit vectors, of the same sign.
  Floats distance;  ///< From the point to where it should be, along them.
  Floats weight;
};

class SurfaceConstraints {
 public:
  SurfaceConstraints(const Row* target_normals, const ScanData& source, double least_weight = 0,
                     const RangeWeights& weights = {})
      : target_(target_normals),
        source_(source.normals().data()),
        least_weight_(static_cast<float>(least_weight)),
        weights_(weights) {}

  HWY_INLINE Constraint operator()(const Points& points, const std::int32_t* matches, const Vec3& r) const {
    const Vec4 own = fetch(source_, InOrder{points.first});
    const Vec3 n = points.R * own.xyz, other = fetch(target_, matches).xyz;
    const Vec3 alike = hn::CopySign(all(1), dot(n, other)) * other;
    return {n, alike, all(0.5F) * dot(n + alike, r), hn::Max(own.w, all(least_weight_)) * weight_of(points, weights_)};
  }

 private:
  const Row *target_, *source_;
  float least_weight_;
  RangeWeights weights_;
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

/// The target's points by the indices of the matches, of which `none` stands for no point.
struct Targets {
  const Row* points;
  std::int32_t none;
};

template <class Constraints>
class EvidenceMethod {
 public:
  EvidenceMethod(const Pairing& pairing, const Targets& targets, const Constraints& constraints, Tally tally)
      : targets_(targets),
        constraints_(constraints),
        spacing_(static_cast<float>(pairing.target.spacing())),
        tally_(tally) {}

  Kernel::Traits traits() const { return {0, targets_.none}; }
  /// Its passes come with their matches.
  HWY_INLINE void match(const Points& /*points*/, std::int32_t* /*matches*/) const {}

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Mask near = points.matched(matches, targets_.none);
    const Constraint constraint =
        constraints_(points, matches, only_where(near, fetch(targets_.points, matches).xyz - points.q));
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
  Targets targets_;
  Constraints constraints_;
  float spacing_;
  Tally tally_;
};

template <class Constraints>
Evidence sum_tallies(const Pairing& pairing, const Targets& targets, const Constraints& constraints,
                     const Pose& T_target_source, std::vector<std::int32_t> matches) {
  const Motion T = to_motion(T_target_source);
  const Pass pass = {T, T, matches.data(), false};
  Pose turn = T_target_source;
  turn.translation().setZero();
  const auto kernel_for = [&](Tally tally) HWY_ATTR {
    return KernelOf<EvidenceMethod<Constraints>>(pairing, targets, constraints, tally);
  };
  const auto assembled = [&](const Sums<double>& sums) { return in_coordinates(assemble(sums), adjoint(turn)); };
  const std::size_t size = pairing.source.size();
  const auto sum = [&](Tally tally) HWY_ATTR { return assembled(sum_all(kernel_for(tally), pass, size)).H; };
  Evidence evidence = {sum(Tally::all),
                       sum(Tally::near),
                       sum(Tally::agreeing),
                       sum(Tally::motion),
                       sum(Tally::shared),
                       sum(Tally::scatter),
                       {},
                       size};

  // Points lie in the order of their tree, so a run of blocks is a compact patch.
  const auto residuals = kernel_for(Tally::residuals);
  std::vector<Sums<float>> blocks((size + block_size - 1) / block_size);
  parallel_for_blocks(size, block_size, [&](std::size_t begin, std::size_t end) HWY_ATTR {
    blocks[begin / block_size] = residuals.sum_block(pass, begin, end);
  });
  Sums<double> whole{};
  std::vector<Sums<double>> patches(std::min(blocks.size(), most_patches));
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    add_block(blocks[i], whole);
    add_block(blocks[i], patches[i * patches.size() / blocks.size()]);
  }
  evidence.residuals = assembled(whole);
  for (const Sums<double>& patch : patches) {
    const Vector6 gradient = assembled(patch).g;
    evidence.patches += gradient * gradient.transpose();
  }
  return evidence;
}

Evidence evidence_of_scans(const Pairing& pairing, const Pose& T, Modality modality) {
  const KdTree& tree = pairing.target.tree();
  const Targets targets = {tree.points().data(), tree.none()};
  const auto matches = find_nearest(tree, pairing.source.tree().columns(), to_motion(T),
                                    near_spacings * static_cast<float>(pairing.target.spacing()));
  if (modality == Modality::intensity)
    return sum_tallies(pairing, targets, PhotometricConstraints(pairing), T, matches);
  return sum_tallies(pairing, targets, SurfaceConstraints(pairing.target.normals().data(), pairing.source), T, matches);
}

Evidence evidence_of_counterparts(const Counterparts& target, const ScanData& source, const Pose& T,
                                  double least_weight, const RangeWeights& weights) {
  return sum_tallies({source, source, {}}, {target.points.data(), target.none()},
                     SurfaceConstraints(target.normals.data(), source, least_weight, weights), T, target.matches);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(evidence_of_scans);
HWY_EXPORT(evidence_of_counterparts);

Evidence gather_evidence(const ScanData& target, const ScanData& source, const Pose& T_target_source,
                         Modality modality) {
  return HWY_DYNAMIC_DISPATCH(evidence_of_scans)({target, source, {}}, T_target_source, modality);
}

Evidence gather_evidence(const Counterparts& target, const ScanData& source, const Pose& T_target_source,
                         double least_weight, const RangeWeights& weights) {
  return HWY_DYNAMIC_DISPATCH(evidence_of_counterparts)(target, source, T_target_source, least_weight, weights);
}

}  // namespace scanfactor
#endif
