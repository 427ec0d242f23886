// Look-ups in a VoxelTable, one for each lane.
#if defined(SCANFACTOR_INDEX_PROBE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_PROBE_INL
#undef SCANFACTOR_INDEX_PROBE_INL
#else
#define SCANFACTOR_INDEX_PROBE_INL
#endif

#include "index/voxel_table.hpp"
#include "simd/memory-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

HWY_INLINE Floats cell_index(const VoxelTable& table, Floats coordinate) {
  const Floats index = hn::Round(coordinate * all(table.cells_per_length()));
  return hn::Min(hn::Max(index, all(-VoxelTable::last_cell)), all(VoxelTable::last_cell));
}

HWY_INLINE Vec3 cell_of(const VoxelTable& table, const Vec3& q) {
  return {cell_index(table, q.x), cell_index(table, q.y), cell_index(table, q.z)};
}

/// The number of each cell, or VoxelTable::none.
HWY_INLINE Ints probe(const VoxelTable& table, const Vec3& cell) {
  constexpr hn::RebindToUnsigned<IntTag> words;
  const auto hashed = [words](Floats index, std::uint32_t factor)
                          HWY_ATTR { return hn::BitCast(words, hn::ConvertTo(ints, index)) * hn::Set(words, factor); };
  const auto hash =
      hashed(cell.x, VoxelTable::hash_x) + hashed(cell.y, VoxelTable::hash_y) + hashed(cell.z, VoxelTable::hash_z);
  Ints slot = hn::BitCast(ints, hn::ShiftRightSame(hash, 32 - table.bits()));
  for (;;) {
    const Ints number = hn::GatherIndex(ints, table.slots().data(), slot);
    const Spilled<std::int32_t> numbers(number);
    const Vec3 held = fetch(table.cells().data(), numbers.lane).xyz;
    const Mask collided = hn::And(squared_norm(held - cell) > all(0), differs(number, all_ints(VoxelTable::none)));
    if (HWY_LIKELY(!any(collided))) return number;
    slot = choose(collided, slot + all_ints(1), slot) & all_ints(static_cast<std::int32_t>(table.slots().size() - 1));
  }
}

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
