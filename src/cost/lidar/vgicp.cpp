// Voxelized GICP (Koide et al. 2021): GICP against the voxel that holds the point.
#include "common/parallel.hpp"
#include "cost/kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/lidar/vgicp.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/gicp_weight-inl.hpp"
#include "index/probe-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

class Vgicp : public MatchesRuns, public PreparesMatches {
 public:
  explicit Vgicp(const Pairing& pairing)
      : voxels_(pairing.target.vgicp_voxels(*pairing.options.resolution)),
        map_(voxels_.map()),
        weight_(Covariances(map_.matrices), pairing.source),
        loss_(*pairing.options.kernel, *pairing.options.kernel_scale, *pairing.options.resolution,
              GicpWeight::square_of_unit(pairing)) {}

  Kernel::Traits traits() const {
    return {loss_.outlier_cost(), static_cast<std::int32_t>(map_.table.size()), 1, &map_, loss_.limits()};
  }

  HWY_INLINE void match(const Vec3* q, std::size_t vectors, std::int32_t* matches) const {
    probe_run(map_.table, q, vectors, matches);
  }

  HWY_INLINE void prepare(const std::int32_t* matches, std::size_t count) const { voxels_.average(matches, count); }

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec3 r = fetch(map_.means.data(), matches).xyz - points.q;
    return least_squares(r, weight_(points, matches), loss_, points.matched(matches, VoxelTable::none));
  }

 private:
  const LazyVoxels& voxels_;
  const GaussianVoxels& map_;
  GicpWeight weight_;
  Loss loss_;
};

std::unique_ptr<Kernel> new_vgicp_kernel(const Pairing& pairing) { return std::make_unique<KernelOf<Vgicp>>(pairing); }

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_vgicp_kernel);

std::unique_ptr<Kernel> make_vgicp_kernel(const Pairing& pairing) {
  const auto voxels = [&]() -> const LazyVoxels& { return pairing.target.vgicp_voxels(*pairing.options.resolution); };
  // One thread lists the voxels, so the others fit the source's normals meanwhile.
  parallel_for(pairing.source.has_own_covariances() ? 0 : 2,
               [&](std::size_t task) { task == 0 ? void(pairing.source.normals()) : void(voxels()); });
  if (pairing.options.device) voxels().average_all();
  return HWY_DYNAMIC_DISPATCH(new_vgicp_kernel)(pairing);
}

}  // namespace scanfactor
#endif
