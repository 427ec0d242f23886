// Look-ups in VoxelBricks, one for each lane.
#if defined(SCANFACTOR_INDEX_BRICKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_BRICKS_INL
#undef SCANFACTOR_INDEX_BRICKS_INL
#else
#define SCANFACTOR_INDEX_BRICKS_INL
#endif

#include "index/probe-inl.hpp"
#include "index/voxel_bricks.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// Where each point's cell stands in numbers(), in the brick that also holds the next cell along each axis.
HWY_INLINE Ints place_of(const VoxelBricks& voxels, const Vec3& point) {
  constexpr int side = VoxelBricks::side, step = VoxelBricks::step;
  const Vec3 cell = cell_of(voxels.bricks(), point);
  const Vec3 thirds = all(1.0F / step) * (cell - all(Row{1, 1, 1}));
  const Vec3 brick = {hn::Round(thirds.x), hn::Round(thirds.y), hn::Round(thirds.z)};
  const Ints in_brick = nearest_ints(dot(cell - all(step) * brick, all(Row{1, side, side * side})));
  return probe(voxels.bricks(), brick) * all_ints(VoxelBricks::volume) + in_brick;
}

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
