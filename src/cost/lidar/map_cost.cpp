#include "cost/lidar/map_cost.hpp"

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/sums.hpp"

#define HWY_TARGET_INCLUDE "cost/lidar/map_cost.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/range_weights-inl.hpp"
#include "index/bricks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// The voxel with the nearest mean among the eight around each point.
HWY_INLINE Ints nearest_voxel(const MapLevel& level, const Vec3& q) {
  constexpr int side = VoxelBricks::side;
  const Ints first = place_of(level.table, q - all(static_cast<float>(level.resolution / 2)) * all(Row{1, 1, 1}));
  const Spilled<std::int32_t> firsts(first);

  const std::int32_t* numbers = level.table.numbers().data();
  const Row* means = level.means.data();
  Ints best = all_ints(0);
  Floats smallest = all(1e30F);
#pragma GCC unroll 2
  for (int k = 0; k < 8; ++k) {
    const int offset = (k & 1) + side * ((k >> 1 & 1) + side * (k >> 2));
    const std::int32_t* shifted = numbers + offset;
    const Vec4 mean = transpose_rows([&](std::size_t lane) { return &means[shifted[firsts.lane[lane]]].x; });
    const Floats squared = squared_norm(mean.xyz - q);
    const Mask better = hn::And(mean.w > all(0), squared < smallest);
    best = choose(better, first + all_ints(offset), best);
    smallest = hn::IfThenElse(better, squared, smallest);
  }
  return hn::GatherIndex(ints, numbers, best);
}

class NearestVoxelMethod {
 public:
  Kernel::Traits traits() const { return {loss_.outlier_cost(), static_cast<std::int32_t>(level_.table.size())}; }

  HWY_INLINE void match(const Points& points, std::int32_t* matches) const {
    hn::StoreU(nearest_voxel(level_, points.q), ints, matches);
  }

 protected:
  NearestVoxelMethod(const Pairing& pairing, const MapLevel& level, const Loss& loss, const MapCostOptions& options)
      : level_(level),
        normals_(pairing.source.normals().data()),
        loss_(loss),
        outlier_cost_(static_cast<float>(loss.outlier_cost())),
        half_weight_(static_cast<float>(options.half_weight)),
        weights_(options.weights) {}

  HWY_INLINE Vec4 mean_of(const std::int32_t* matches) const { return fetch(level_.means.data(), matches); }
  HWY_INLINE Sym3 shape_of(const std::int32_t* matches) const { return fetch(level_.shapes.data(), matches); }
  HWY_INLINE Vec3 normal_of(const Points& points) const {
    return points.R * fetch(normals_, InOrder{points.first}).xyz;
  }
  HWY_INLINE Floats clarity_of(const Points& points) const { return fetch(normals_, InOrder{points.first}).w; }
  double radius() const { return weights_.radius; }

  /// `widening` multiplies the kernel's squared scale. Weights scale what a match gains, so every outlier costs the
  /// same.
  HWY_INLINE Term term_with(const Sym3& covariance, Floats widening, const Points& points, const std::int32_t* matches,
                            Floats share) const {
    const Vec4 mean = mean_of(matches);
    const Term term = least_squares(mean.xyz - points.q, inverse(widening * covariance), loss_,
                                    points.matched(matches, VoxelTable::none));
    // A voxel that few points have met is no surer than the pose of their scan.
    const Floats gathered = hn::Max(mean.w, all(1e-9F)), of_voxel = gathered / (gathered + all(half_weight_));
    const Floats weight = share * of_voxel * widening * weight_of(points, weights_), outlier = all(outlier_cost_);
    return {weight * term.W, weight * term.b, hn::MulAdd(weight, term.cost - outlier, outlier), term.inlier};
  }

 private:
  const MapLevel& level_;
  const Row* normals_;
  Loss loss_;
  float outlier_cost_, half_weight_;
  RangeWeights weights_;
};

/// A voxel whose normals disagree is thick, and so counts for little.
class SurfaceMatch : public NearestVoxelMethod {
 public:
  SurfaceMatch(const Pairing& pairing, const MapLevel* level, const MapCostOptions& options)
      : NearestVoxelMethod(pairing, *level,
                           Loss(RobustKernel::geman_mcclure, options.kernel_scale * level->resolution,
                                level->resolution, 0.5 / thinness_for(options)),
                           options),
        thin_(static_cast<float>(thinness_for(options))),
        squared_widening_(options.widening * options.widening),
        least_weight_(static_cast<float>(options.least_weight)) {}

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec3 n = normal_of(points);
    const Sym3 across = shape_of(matches) + outer(n, n);
    // A far point is off by more, and would be lost to a kernel that suits the near ones. Yet it fixes the rotation
    // best.
    const Floats widening = weight_of(points, {radius(), 1, squared_widening_});
    const Floats of_point =
        hn::Max(facing(points, n), all(1) / widening) * hn::Max(clarity_of(points), all(least_weight_));
    return term_with(scaled_identity(all(2)) - all(1 - thin_) * across, widening, points, matches, of_point);
  }

 private:
  /// 1 for a surface that faces the sensor, and 0 for one seen edge on. Far away, a grazed surface is bent by the width
  /// of the beam, and a lone scan line passes for one.
  HWY_INLINE static Floats facing(const Points& points, const Vec3& n) {
    constexpr float full_cosine = 0.4F;  // Higher would discount far walls along a street too.
    const Vec3 ray = points.q - translation_of(points.pass.pose);
    return hn::Min(all(1),
                   dot(ray, n) * dot(ray, n) / (all(full_cosine * full_cosine) * squared_norm(ray) + all(1e-30F)));
  }

  /// The variance along a normal, against 1 across it. It follows the kernel, so that a point half a voxel along the
  /// surface from its match is still well inside. Thicker would let the pattern of the scan lines pull.
  static double thinness_for(const MapCostOptions& options) { return options.kernel_scale * options.kernel_scale / 4; }

  float thin_;
  double squared_widening_;
  float least_weight_;
};

/// A ring on the road is a thin line in its voxel, and would draw the next scan's ring, and so the sensor, back to
/// where it was. So a point is free to slide along its own surface.
class SpreadMatch : public NearestVoxelMethod {
 public:
  SpreadMatch(const Pairing& pairing, const MapLevel* level, const MapCostOptions& options)
      : NearestVoxelMethod(pairing, *level, Loss(RobustKernel::geman_mcclure, kernel_deviations, most_deviations),
                           options),
        blur_(static_cast<float>(std::pow(blur_voxels * level->resolution, 2))),
        slide_(static_cast<float>(std::pow(slide_voxels * level->resolution, 2))) {}

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec3 n = normal_of(points);
    const Sym3 own = scaled_identity(all(blur_ + slide_)) - outer(all(slide_) * n, n);
    return term_with(shape_of(matches) + own, all(1), points, matches, all(1));
  }

 private:
  /// Wide, since these levels have only to come near.
  static constexpr double kernel_deviations = 3, most_deviations = 12;
  /// Thin Gaussians are precise, but reach nowhere. More slide would give up the pull of poles and edges.
  static constexpr double blur_voxels = 0.07, slide_voxels = 1;
  float blur_, slide_;
};

std::unique_ptr<Kernel> new_map_kernel(const VoxelLevels& map, int level, const ScanData& scan,
                                       const MapCostOptions& options) {
  const CostOptions unused;
  const Pairing pairing = {scan, scan, unused};
  if (level == 0) return std::make_unique<KernelOf<SurfaceMatch>>(pairing, &map.level(0), options);
  return std::make_unique<KernelOf<SpreadMatch>>(pairing, &map.level(level), options);
}

/// The eigenvector of the largest eigenvalue, which each squaring makes more dominant.
HWY_INLINE Vec3 main_axis(Sym3 m) {
  m = m + scaled_identity(all(1e-6F));
  for (int squaring = 0; squaring < 4; ++squaring) {
    m = times_itself(m);
    m = (all(1) / m.trace()) * m;
  }
  const Vec3 axis = choose(m.zz >= hn::Max(m.xx, m.yy), m.row_z(), choose(m.xx >= m.yy, m.row_x(), m.row_y()));
  return (all(1) / hn::Sqrt(squared_norm(axis))) * axis;
}

/// For each point a voxel of the finest level, or failing that the negated number of one of the next, and its normal.
void meet_block(const VoxelLevels& map, const ScanData& scan, const Motion& T, std::size_t begin, std::size_t end,
                std::int32_t* voxels, Row* normals) {
  for (std::size_t i = begin; i < end; i += lanes) {
    const Vec3 q = rotation_of(T) * load(scan.tree().columns(), i) + translation_of(T);
    Ints voxel = nearest_voxel(map.level(0), q);
    Vec3 normal = main_axis(fetch(map.level(0).shapes.data(), Spilled<std::int32_t>(voxel).lane));
    const Mask met = differs(voxel, all_ints(VoxelTable::none));
    if (any(hn::Not(met))) {
      const Ints wider = nearest_voxel(map.level(1), q);
      const Sym3 spread = fetch(map.level(1).shapes.data(), Spilled<std::int32_t>(wider).lane);
      normal = choose(met, normal, main_axis(adjugate(all(static_cast<float>(std::pow(map.spacing(), -2))) * spread)));
      voxel = choose(met, voxel, hn::Neg(wider));
    }
    hn::StoreU(voxel, ints, voxels + i);
    store({normal, all(0)}, normals + i);
  }
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_map_kernel);
HWY_EXPORT(meet_block);

namespace {

class MapCost final : public Cost {
 public:
  MapCost(const VoxelLevels& map, int level, const ScanData& scan, const MapCostOptions& options)
      : map_(map), size_(scan.size()), kernel_(HWY_DYNAMIC_DISPATCH(new_map_kernel)(map, level, scan, options)) {}

  std::size_t size() const override { return size_; }
  std::string name() const override { return "local map"; }

 private:
  Linearization evaluate(const Pose& T_world_scan, Matches* matches) const override {
    Pass pass;
    pass.pose = pass.matched_at = to_motion(map_.relative(T_world_scan));
    if (matches != nullptr) {
      pass.search = matches->indices.empty();
      if (pass.search) matches->T_target_source = T_world_scan;
      matches->indices.resize(padded(size_));
      pass.matches = matches->indices.data();
      pass.matched_at = to_motion(map_.relative(matches->T_target_source));
    }
    Linearization result = assemble(sum_all(*kernel_, pass, size_));
    result.cost -= static_cast<double>(result.inliers) * kernel_->traits().outlier_cost;
    Pose turn = map_.relative(T_world_scan);
    turn.translation().setZero();
    return in_coordinates(result, adjoint(turn));
  }

  const VoxelLevels& map_;
  std::size_t size_;
  std::unique_ptr<Kernel> kernel_;
};

}  // namespace

std::shared_ptr<const Cost> make_map_cost(const VoxelLevels& map, int level, const ScanData& scan,
                                          const MapCostOptions& options) {
  return std::make_shared<MapCost>(map, level, scan, options);
}

Counterparts counterparts_of(const ScanData& scan, const Pose& T_world_scan, const VoxelLevels& map) {
  const Motion T = to_motion(map.relative(T_world_scan));
  const std::size_t slots = scan.tree().slots();
  Counterparts found = {std::vector<Row>(slots), std::vector<Row>(slots), std::vector<std::int32_t>(slots - 1)};
  parallel_for_blocks(found.matches.size(), block_size, [&](std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(meet_block)(map, scan, T, begin, end, found.matches.data(), found.normals.data());
    for (std::size_t i = begin; i < end; ++i) {
      const std::int32_t voxel = found.matches[i];
      found.points[i] = map.level(voxel > 0 ? 0 : 1).means[std::abs(voxel)];
      found.matches[i] = voxel == VoxelTable::none ? found.none() : static_cast<std::int32_t>(i);
    }
  });
  return found;
}

}  // namespace scanfactor
#endif
