// Look-ups in a VoxelTable, one for each lane.
#if defined(SCANFACTOR_INDEX_PROBE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_PROBE_INL
#undef SCANFACTOR_INDEX_PROBE_INL
#else
#define SCANFACTOR_INDEX_PROBE_INL
#endif

#include "common/simd/memory-inl.hpp"
#include "index/voxel_table.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

HWY_INLINE Floats cell_index(const VoxelTable& table, Floats coordinate) {
  const Floats index = hn::Round(coordinate * all(table.cells_per_length()));
  return hn::Min(hn::Max(index, all(-VoxelTable::last_cell)), all(VoxelTable::last_cell));
}

HWY_INLINE Vec3 cell_of(const VoxelTable& table, const Vec3& q) {
  return {cell_index(table, q.x), cell_index(table, q.y), cell_index(table, q.z)};
}

HWY_INLINE Ints first_slot_of(const VoxelTable& table, const Vec3& cell) {
  constexpr hn::RebindToUnsigned<IntTag> words;
  const auto hashed = [words](Floats index, std::uint32_t factor)
                          HWY_ATTR { return hn::BitCast(words, nearest_ints(index)) * hn::Set(words, factor); };
  const auto hash =
      hashed(cell.x, VoxelTable::hash_x) + hashed(cell.y, VoxelTable::hash_y) + hashed(cell.z, VoxelTable::hash_z);
  return hn::BitCast(ints, hn::ShiftRightSame(hash, 32 - table.bits()));
}

struct Probed {
  Ints number;   ///< VoxelTable::none, unless the slot holds the cell.
  Mask goes_on;  ///< The cell may be in a later slot.
};

HWY_INLINE Probed check_slots(const VoxelTable& table, const std::int32_t* numbers, const Vec3& cell) {
  const Vec4 held = fetch(table.cells().data(), numbers);
  const Mask same = hn::And(hn::And(held.xyz.x == cell.x, held.xyz.y == cell.y), held.xyz.z == cell.z);
  return {hn::IfThenElseZero(hn::RebindMask(ints, same), hn::LoadU(ints, numbers)), hn::AndNot(same, held.w > all(0))};
}

/// The number of each cell, or VoxelTable::none.
HWY_INLINE Ints probe(const VoxelTable& table, const Vec3& cell) {
  for (Ints slot = first_slot_of(table, cell);;) {
    const Spilled<std::int32_t> numbers(hn::GatherIndex(ints, table.slots().data(), slot));
    const Probed found = check_slots(table, numbers.lane, cell);
    if (HWY_LIKELY(!any(found.goes_on))) return found.number;
    slot =
        choose(found.goes_on, slot + all_ints(1), slot) & all_ints(static_cast<std::int32_t>(table.slots().size() - 1));
  }
}

/// The same for the cells that hold a run of points, and faster.
HWY_INLINE void probe_run(const VoxelTable& table, const Vec3* points, std::size_t vectors, std::int32_t* numbers) {
  Vec3 cells[run_size / lanes];
  for (std::size_t v = 0; v < vectors; ++v) cells[v] = cell_of(table, points[v]);
  for (std::size_t v = 0; v < vectors; ++v) hn::StoreU(first_slot_of(table, cells[v]), ints, numbers + v * lanes);
  const std::int32_t* slots = table.slots().data();
#pragma GCC unroll 8
  for (std::size_t i = 0; i < vectors * lanes; ++i) numbers[i] = slots[numbers[i]];
  for (std::size_t v = 0; v < vectors; ++v, numbers += lanes) {
    const Probed found = check_slots(table, numbers, cells[v]);
    hn::StoreU(HWY_UNLIKELY(any(found.goes_on)) ? probe(table, cells[v]) : found.number, ints, numbers);
  }
}

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
