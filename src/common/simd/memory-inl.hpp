// Between memory and lanes.
#if defined(SCANFACTOR_SIMD_MEMORY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_SIMD_MEMORY_INL
#undef SCANFACTOR_SIMD_MEMORY_INL
#else
#define SCANFACTOR_SIMD_MEMORY_INL
#endif

#include "common/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

struct Vec4 {
  Vec3 xyz;
  Floats w;
};

/// The rows of every fourth lane from `first` on, side by side.
template <class Tag, class RowOfLane>
HWY_INLINE hn::Vec<Tag> every_fourth_row(Tag tag, const RowOfLane& row_of, std::size_t first) {
  if constexpr (hn::MaxLanes(Tag()) <= 4) {
    return hn::Load(tag, row_of(first));
  } else {
    constexpr hn::Half<Tag> half;
    return Combine(tag, every_fourth_row(half, row_of, first + hn::MaxLanes(half)),
                   every_fourth_row(half, row_of, first));
  }
}

/// The four aligned floats at `row_of(lane)` in each lane.
template <class RowOfLane>
HWY_INLINE Vec4 transpose_rows(const RowOfLane& row_of) {
#if HWY_TARGET == HWY_SCALAR
  const float* row = row_of(0);
  return {{all(row[0]), all(row[1]), all(row[2])}, all(row[3])};
#else
  const Floats r0 = every_fourth_row(floats, row_of, 0), r1 = every_fourth_row(floats, row_of, 1);
  const Floats r2 = every_fourth_row(floats, row_of, 2), r3 = every_fourth_row(floats, row_of, 3);
  const Floats xy02 = hn::InterleaveLower(floats, r0, r2), xy13 = hn::InterleaveLower(floats, r1, r3);
  const Floats zw02 = hn::InterleaveUpper(floats, r0, r2), zw13 = hn::InterleaveUpper(floats, r1, r3);
  return {{hn::InterleaveLower(floats, xy02, xy13), hn::InterleaveUpper(floats, xy02, xy13),
           hn::InterleaveLower(floats, zw02, zw13)},
          hn::InterleaveUpper(floats, zw02, zw13)};
#endif
}

/// Stands in for an array of indices: first, first + 1, ...
struct InOrder {
  std::size_t first;
  std::size_t operator[](std::size_t lane) const { return first + lane; }
};

template <class Indices>
HWY_INLINE Vec4 fetch(const Row* rows, Indices indices) {
  return transpose_rows([&](std::size_t lane) { return &rows[indices[lane]].x; });
}

template <class Indices>
HWY_INLINE Sym3 fetch(const SymmetricRows* rows, Indices indices) {
  const Vec3 on = transpose_rows([&](std::size_t lane) { return &rows[indices[lane]].diagonal.x; }).xyz;
  const Vec3 off = transpose_rows([&](std::size_t lane) { return &rows[indices[lane]].off_diagonal.x; }).xyz;
  return {on.x, on.y, on.z, off.x, off.y, off.z};
}

HWY_INLINE Vec3 load(const Columns& columns, std::size_t first) {
  return {hn::LoadU(floats, &columns.x[first]), hn::LoadU(floats, &columns.y[first]),
          hn::LoadU(floats, &columns.z[first])};
}

HWY_INLINE void store(const Vec4& value, Row* rows) {
  hn::StoreInterleaved4(value.xyz.x, value.xyz.y, value.xyz.z, value.w, floats, &rows->x);
}

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
