#include "registration/quality/evidence.hpp"

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/lidar/map_cost.hpp"
#include "cost/sums.hpp"

namespace scanfactor {
/// The blocks' sums together, and in steps of the pose.
Evidence joined_evidence(const std::vector<Evidence>& blocks, const Pose& T_target_source, std::size_t points);
}  // namespace scanfactor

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

/// How a step of the pose, in the kernel's coordinates, moves a point at `a` along `n`.
struct StepRows {
  Floats rows[6];
};
HWY_INLINE StepRows along(const Vec3& a, const Vec3& n) {
  const Vec3 turn = cross(a, n);
  return {{turn.x, turn.y, turn.z, n.x, n.y, n.z}};
}

/// What a vector of points says. Every sum of Evidence is one of outer products of these.
struct Testimony {
  StepRows own, mean;  ///< `mean` is zero where they do not agree.
  Vec3 a;
  Floats distance, all, near, agreeing;  ///< The last three are weights.
};

/// The sum of `weight * rows * rows'`, which `of(testimony, rows)` returns and fills in.
template <int size, class Of>
HWY_INLINE Eigen::Matrix<double, size, size> sum_of_squares(const Testimony* said, std::size_t vectors, const Of& of) {
  Floats sums[size * (size + 1) / 2];
  for (Floats& sum : sums) sum = all(0);
  for (std::size_t v = 0; v < vectors; ++v) {
    Floats rows[size];
    const Floats weight = of(said[v], rows);
#pragma GCC unroll 8
    for (int i = 0; i < size; ++i) {
      const Floats weighted = weight * rows[i];
#pragma GCC unroll 8
      for (int j = 0; j <= i; ++j) sums[i * (i + 1) / 2 + j] = hn::MulAdd(weighted, rows[j], sums[i * (i + 1) / 2 + j]);
    }
  }
  Eigen::Matrix<double, size, size> matrix;
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= i; ++j) matrix(i, j) = matrix(j, i) = total(sums[i * (i + 1) / 2 + j]);
  }
  return matrix;
}

HWY_NOINLINE Matrix6 weighted_squares(const Testimony* said, std::size_t vectors, StepRows Testimony::*which,
                                      Floats Testimony::*weight) {
  return sum_of_squares<6>(said, vectors, [&](const Testimony& one, Floats* rows) HWY_ATTR {
#pragma GCC unroll 6
    for (int i = 0; i < 6; ++i) rows[i] = (one.*which).rows[i];
    return one.*weight;
  });
}

/// In the kernel's coordinates. It overwrites the testimonies.
HWY_NOINLINE void sum_testimonies(Testimony* said, std::size_t vectors, Evidence& sums) {
  sums.all = weighted_squares(said, vectors, &Testimony::own, &Testimony::all);
  sums.near = weighted_squares(said, vectors, &Testimony::own, &Testimony::near);
  sums.agreeing = weighted_squares(said, vectors, &Testimony::own, &Testimony::agreeing);
  const Eigen::Matrix4d moments = sum_of_squares<4>(said, vectors, [](const Testimony& one, Floats* rows) HWY_ATTR {
    rows[0] = one.a.x, rows[1] = one.a.y, rows[2] = one.a.z, rows[3] = all(1);
    return one.agreeing;
  });
  const Eigen::Matrix3d spread = moments.topLeftCorner<3, 3>(), arm = skew(moments.col(3).head<3>());
  sums.motion << spread.trace() * Eigen::Matrix3d::Identity() - spread, arm, arm.transpose(),
      moments(3, 3) * Eigen::Matrix3d::Identity();
  const Eigen::Matrix<double, 7, 7> fit =
      sum_of_squares<7>(said, vectors, [](const Testimony& one, Floats* rows) HWY_ATTR {
#pragma GCC unroll 6
        for (int i = 0; i < 6; ++i) rows[i] = one.mean.rows[i];
        rows[6] = one.distance;
        return all(1);
      });
  sums.residuals.H = fit.topLeftCorner<6, 6>();
  sums.residuals.g = -fit.col(6).head<6>();

  for (std::size_t v = 0; v < vectors; ++v) {
    for (int i = 0; i < 6; ++i) said[v].own.rows[i] = said[v].own.rows[i] - said[v].mean.rows[i];
    said[v].distance = said[v].distance * said[v].distance;
  }
  sums.shared = weighted_squares(said, vectors, &Testimony::mean, &Testimony::agreeing) -
                weighted_squares(said, vectors, &Testimony::own, &Testimony::agreeing);
  sums.scatter = weighted_squares(said, vectors, &Testimony::mean, &Testimony::distance);
}

template <class Constraints>
HWY_FLATTEN Evidence evidence_of_block(const Pairing& pairing, const Targets& targets, const Constraints& constraints,
                                       const Pass& pass, std::size_t begin, std::size_t end) {
  const auto tolerance = surface_spacings * static_cast<float>(pairing.target.spacing());
  Testimony said[block_size / lanes];
  Evidence sums = {};
  for (std::size_t first = begin; first < end; first += lanes) {
    const Vec3 a = rotation_of(pass.pose) * load(pairing.source.tree().columns(), first);
    const Points points = {pass, first, a + translation_of(pass.pose), rotation_of(pass.pose),
                           hn::FirstN(floats, end - first)};
    const std::int32_t* matches = pass.matches + first;
    const Mask near = points.matched(matches, targets.none);
    const Constraint held =
        constraints(points, matches, only_where(near, fetch(targets.points, matches).xyz - points.q));
    const Mask agrees = hn::And(
        near, hn::And(hn::Abs(held.distance) < all(tolerance), dot(held.own, held.other) > all(parallel_cosine)));
    const auto weight_where = [&](Mask mask) HWY_ATTR { return hn::IfThenElseZero(mask, held.weight); };
    new (&said[(first - begin) / lanes]) Testimony{along(a, held.own),
                                                   along(a, only_where(agrees, all(0.5F) * (held.own + held.other))),
                                                   a,
                                                   hn::IfThenElseZero(agrees, held.distance),
                                                   weight_where(points.real),
                                                   weight_where(near),
                                                   weight_where(agrees)};
    sums.residuals.inliers += hn::CountTrue(floats, agrees);
  }
  sum_testimonies(said, (end - begin + lanes - 1) / lanes, sums);
  return sums;
}

template <class Constraints>
Evidence sum_tallies(const Pairing& pairing, const Targets& targets, const Constraints& constraints,
                     const Pose& T_target_source, std::vector<std::int32_t> matches, std::size_t length) {
  const Motion T = to_motion(T_target_source);
  const Pass pass = {T, T, matches.data(), false};
  const std::size_t size = pairing.source.size();
  std::vector<Evidence> blocks((size + length - 1) / length);
  parallel_for_blocks(size, length, [&](std::size_t begin, std::size_t end) HWY_ATTR {
    blocks[begin / length] = evidence_of_block(pairing, targets, constraints, pass, begin, end);
  });
  return joined_evidence(blocks, T_target_source, size);
}

Evidence evidence_of_scans(const Pairing& pairing, const Pose& T, Modality modality) {
  const KdTree& tree = pairing.target.tree();
  const Targets targets = {tree.points().data(), tree.none()};
  const auto matches = find_nearest(tree, pairing.source.tree().columns(), to_motion(T),
                                    near_spacings * static_cast<float>(pairing.target.spacing()));
  // A sample has as many patches as its scan would.
  const auto in_scans_block = static_cast<std::size_t>(block_size * pairing.source.share_of_scan());
  const std::size_t length =
      std::min(block_size, padded(std::max(in_scans_block, 1 + pairing.source.size() / Evidence::most_patches)));
  if (modality == Modality::intensity)
    return sum_tallies(pairing, targets, PhotometricConstraints(pairing), T, matches, length);
  const LazyNormals& normals = pairing.target.lazy_normals();
  normals.fit(matches);
  return sum_tallies(pairing, targets, SurfaceConstraints(normals.rows(), pairing.source), T, matches, length);
}

Evidence evidence_of_counterparts(const Counterparts& target, const ScanData& source, const Pose& T,
                                  double least_weight, const RangeWeights& weights) {
  return sum_tallies({source, source, {}}, {target.points.data(), target.none()},
                     SurfaceConstraints(target.normals.data(), source, least_weight, weights), T, target.matches,
                     block_size);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(evidence_of_scans);
HWY_EXPORT(evidence_of_counterparts);

Evidence joined_evidence(const std::vector<Evidence>& blocks, const Pose& T_target_source, std::size_t points) {
  constexpr std::array squares = {&Evidence::all,    &Evidence::near,    &Evidence::agreeing, &Evidence::motion,
                                  &Evidence::shared, &Evidence::scatter, &Evidence::patches};
  Evidence whole;
  whole.points = points;
  for (const auto sum : squares) (whole.*sum).setZero();
  // Points lie in the order of their tree, so a run of blocks is a compact patch.
  std::vector<Vector6> gradients(std::min(blocks.size(), Evidence::most_patches), Vector6::Zero());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    for (std::size_t k = 0; k + 1 < squares.size(); ++k) whole.*squares[k] += blocks[i].*squares[k];
    whole.residuals.H += blocks[i].residuals.H;
    whole.residuals.g += blocks[i].residuals.g;
    whole.residuals.inliers += blocks[i].residuals.inliers;
    gradients[i * gradients.size() / blocks.size()] += blocks[i].residuals.g;
  }
  for (const Vector6& gradient : gradients) whole.patches += gradient * gradient.transpose();

  Pose turn = T_target_source;
  turn.translation().setZero();
  const Matrix6 change = adjoint(turn);
  for (const auto sum : squares) whole.*sum = in_coordinates({whole.*sum}, change).H;
  whole.residuals = in_coordinates(whole.residuals, change);
  return whole;
}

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
