// The normal distributions transform (Magnusson 2009, chapter 6). H3 follows from the sums, in cost/sums.cpp.
#include "cost/kernel.hpp"
#include "cost/ndt_score.hpp"

#define HWY_TARGET_INCLUDE "cost/lidar/ndt.cpp"
#include <hwy/foreach_target.h>

#include "cost/kernel-inl.hpp"
#include "index/probe-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

class Ndt : public MatchesRuns {
 public:
  explicit Ndt(const Pairing& pairing)
      : map_(pairing.target.gaussian_voxels(ndt_recipe(pairing.options))),
        score_(pairing.options),
        loss_(*pairing.options.kernel, *pairing.options.kernel_scale, no_bound, 1 / map_.thickness),
        newton_(pairing.options.ndt.hessian != NdtHessian::gauss_newton),
        newton_exponent_(last_newton_exponent(pairing.options.ndt)) {}

  Kernel::Traits traits() const {
    return {-score_.d1, static_cast<std::int32_t>(map_.table.size()), 1, &map_, loss_.limits()};
  }

  HWY_INLINE void match(const Vec3* q, std::size_t vectors, std::int32_t* matches) const {
    probe_run(map_.neighbors ? map_.neighbors->table : map_.table, q, vectors, matches);
    for (std::size_t v = 0; map_.neighbors && v < vectors; ++v, matches += lanes) {
      hn::StoreU(likeliest_around(*map_.neighbors, matches, q[v]), ints, matches);
    }
  }

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const auto d1 = static_cast<float>(score_.d1), d2 = static_cast<float>(score_.d2);
    const Vec3 r = fetch(map_.means.data(), matches).xyz - points.q;
    const Sym3 C = fetch(map_.matrices.data(), matches);
    const Vec3 Cr = C * r;
    const Loss::Value m = loss_(dot(r, Cr), points.matched(matches, VoxelTable::none));
    const Floats exponent = hn::Min(all(0.5F * d2) * m.rho, all(NdtScore::last_exponent));
    const Mask inlier = hn::And(m.inlier, exponent < all(NdtScore::last_exponent));
    const Floats e = decay(exponent);
    const Floats w = hn::IfThenElseZero(inlier, all(-d1 * d2) * e * m.weight);

    Term term = {w * C, w * Cr, all(-d1) * (all(1) - e), inlier};
    if (newton_ && !points.pass.gauss_newton) {
      const Floats curvature = hn::IfThenElseZero(exponent <= all(newton_exponent_), all(d2) * m.weight);
      term.W = term.W - outer(curvature * term.b, Cr);
    }
    return term;
  }

 private:
  static constexpr double no_bound = 1e18;

  /// A vector's points lie in a few cells, so it takes one cell at a time and fetches nothing lane by lane.
  HWY_INLINE Ints likeliest_around(const NeighborVoxels& around, const std::int32_t* cells, const Vec3& q) const {
    const Ints own_cells = hn::LoadU(ints, cells);
    Ints best = all_ints(VoxelTable::none);
    Floats smallest = all(1e30F);
    for (std::uint32_t left = bits_of(differs(own_cells, all_ints(VoxelTable::none))); left != 0;) {
      const std::int32_t cell = cells[__builtin_ctz(left)];
      const Mask in_cell = hn::RebindMask(floats, own_cells == all_ints(cell));
      left &= ~bits_of(in_cell);
      const std::int32_t* voxel = &around.voxels[cell * around.stride];
      for (const std::int32_t* end = voxel + around.counts[cell]; voxel != end; ++voxel) {
        const Vec3 r = q - all(map_.means[*voxel]), on = all(map_.matrices[*voxel].diagonal),
                   off = all(map_.matrices[*voxel].off_diagonal);
        const Floats m = dot(r, Sym3{on.x, on.y, on.z, off.x, off.y, off.z} * r);
        const Mask better = hn::And(in_cell, m < smallest);
        best = choose(better, all_ints(*voxel), best);
        smallest = hn::IfThenElse(better, m, smallest);
      }
    }
    return best;
  }

  const GaussianVoxels& map_;
  NdtScore score_;
  Loss loss_;
  bool newton_;
  float newton_exponent_;
};

std::unique_ptr<Kernel> new_ndt_kernel(const Pairing& pairing) { return std::make_unique<KernelOf<Ndt>>(pairing); }

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_ndt_kernel);

std::unique_ptr<Kernel> make_ndt_kernel(const Pairing& pairing) {
  return HWY_DYNAMIC_DISPATCH(new_ndt_kernel)(pairing);
}

}  // namespace scanfactor
#endif
