// 3D algebra with one point in each lane. Highway compiles every *-inl.hpp once for each instruction set, hence the
// unusual include guards.
#if defined(SCANFACTOR_SIMD_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_SIMD_LANES_INL
#undef SCANFACTOR_SIMD_LANES_INL
#else
#define SCANFACTOR_SIMD_LANES_INL
#endif

#include <hwy/highway.h>

#include "common/simd/rows.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, max_lanes>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
using Mask = hn::Mask<FloatTag>;
constexpr FloatTag floats;
constexpr IntTag ints;
constexpr std::size_t lanes = hn::MaxLanes(floats);

HWY_INLINE Floats all(float value) { return hn::Set(floats, value); }
HWY_INLINE Ints all_ints(std::int32_t value) { return hn::Set(ints, value); }
HWY_INLINE bool any(Mask mask) { return !hn::AllFalse(floats, mask); }
HWY_INLINE Ints choose(Mask mask, Ints yes, Ints no) { return hn::IfThenElse(hn::RebindMask(ints, mask), yes, no); }
HWY_INLINE Mask differs(Ints a, Ints b) { return hn::Not(hn::RebindMask(floats, hn::Eq(a, b))); }
HWY_INLINE float total(Floats values) { return hn::GetLane(hn::SumOfLanes(floats, values)); }
HWY_INLINE float least(Floats values) { return hn::GetLane(hn::MinOfLanes(floats, values)); }
HWY_INLINE float greatest(Floats values) { return hn::GetLane(hn::MaxOfLanes(floats, values)); }

/// Bit i says whether lane i is set.
HWY_INLINE std::uint32_t bits_of(Mask mask) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(floats, mask, bytes);
  return bytes[0] | std::uint32_t{bytes[1]} << 8;
}

/// For each of the masks, the lanes that it sets.
struct SetLanes {
  constexpr SetLanes() {
    for (std::size_t bits = 0; bits < masks; ++bits) {
      for (std::size_t lane = 0, count = 0; lane < lanes; ++lane) {
        if ((bits >> lane & 1) != 0) of[bits][count++] = static_cast<std::uint8_t>(lane);
      }
    }
  }
  static constexpr std::size_t masks = lanes > 8 ? 1 : 1 << lanes;
  std::uint8_t of[masks][lanes] = {};
};

/// The lanes that are set, moved to the front. Where no instruction does that, hn::Compress() takes ten times as long:
/// GCC copies its table to the stack at each call.
template <class V>
HWY_INLINE V packed(V values, Mask mask) {
  constexpr hn::DFromV<V> tag;
  if constexpr (lanes > 8 || lanes == 1) {
    return hn::Compress(values, hn::RebindMask(tag, mask));
  } else {
    static constexpr SetLanes set_lanes;
    const auto bytes = hn::LoadU(hn::Rebind<std::uint8_t, decltype(tag)>(), set_lanes.of[bits_of(mask)]);
    return hn::TableLookupLanes(values, hn::IndicesFromVec(tag, hn::PromoteTo(ints, bytes)));
  }
}

/// For values within 2^22 of 0.
HWY_INLINE Ints nearest_ints(Floats values) {
  return hn::BitCast(ints, values + all(rounding_shift)) - hn::BitCast(ints, all(rounding_shift));
}

/// exp(-x) for x from 0 to 80. It has fewer steps than hn::Exp, which also has to serve every other x.
HWY_INLINE Floats decay(Floats x) {
  const Floats shifted = hn::MulAdd(x, all(-1.44269504F), all(rounding_shift));
  const Floats f = hn::NegMulSub(shifted - all(rounding_shift), all(0.693147181F), x), f2 = f * f;
  const Floats low = all(1) + f, middle = hn::MulAdd(f, all(1.0F / 6), all(0.5F));
  const Floats high = hn::MulAdd(f2, all(1.0F / 720), hn::MulAdd(f, all(1.0F / 120), all(1.0F / 24)));
  const Floats series = hn::MulAdd(f2 * f2, high, hn::MulAdd(f2, middle, low));
  return hn::BitCast(floats, hn::BitCast(ints, series) + hn::ShiftLeft<23>(hn::BitCast(ints, shifted)));
}

/// A vector's lanes in memory, where scalar code can index them.
template <class T>
struct Spilled {
  template <class V>
  HWY_INLINE explicit Spilled(V vector) {
    hn::StoreU(vector, hn::DFromV<V>(), lane);
  }
  T lane[lanes];
};

struct Vec3 {
  Floats x, y, z;
};

HWY_INLINE Vec3 all(const Row& row) { return {all(row.x), all(row.y), all(row.z)}; }
HWY_INLINE Vec3 operator+(const Vec3& a, const Vec3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
HWY_INLINE Vec3 operator-(const Vec3& a, const Vec3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
HWY_INLINE Vec3 operator*(Floats k, const Vec3& a) { return {k * a.x, k * a.y, k * a.z}; }
HWY_INLINE Floats dot(const Vec3& a, const Vec3& b) { return hn::MulAdd(a.x, b.x, hn::MulAdd(a.y, b.y, a.z * b.z)); }
HWY_INLINE Floats squared_norm(const Vec3& a) { return dot(a, a); }
HWY_INLINE Vec3 times_each(const Vec3& a, const Vec3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
HWY_INLINE Vec3 cross(const Vec3& a, const Vec3& b) {
  return {hn::MulSub(a.y, b.z, a.z * b.y), hn::MulSub(a.z, b.x, a.x * b.z), hn::MulSub(a.x, b.y, a.y * b.x)};
}
HWY_INLINE Vec3 choose(Mask mask, const Vec3& yes, const Vec3& no) {
  return {hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y), hn::IfThenElse(mask, yes.z, no.z)};
}
HWY_INLINE Vec3 only_where(Mask mask, const Vec3& a) {
  return {hn::IfThenElseZero(mask, a.x), hn::IfThenElseZero(mask, a.y), hn::IfThenElseZero(mask, a.z)};
}

/// A symmetric 3x3 matrix.
struct Sym3 {
  Floats xx, yy, zz, xy, xz, yz;

  HWY_INLINE Vec3 row_x() const { return {xx, xy, xz}; }
  HWY_INLINE Vec3 row_y() const { return {xy, yy, yz}; }
  HWY_INLINE Vec3 row_z() const { return {xz, yz, zz}; }
  HWY_INLINE Floats trace() const { return xx + yy + zz; }
};

HWY_INLINE Sym3 diagonal(const Vec3& d) { return {d.x, d.y, d.z, all(0), all(0), all(0)}; }
HWY_INLINE Sym3 scaled_identity(Floats k) { return diagonal({k, k, k}); }
/// a b', for parallel a and b.
HWY_INLINE Sym3 outer(const Vec3& a, const Vec3& b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z, a.x * b.y, a.x * b.z, a.y * b.z};
}
HWY_INLINE Sym3 operator+(const Sym3& a, const Sym3& b) {
  return {a.xx + b.xx, a.yy + b.yy, a.zz + b.zz, a.xy + b.xy, a.xz + b.xz, a.yz + b.yz};
}
HWY_INLINE Sym3 operator-(const Sym3& a, const Sym3& b) {
  return {a.xx - b.xx, a.yy - b.yy, a.zz - b.zz, a.xy - b.xy, a.xz - b.xz, a.yz - b.yz};
}
HWY_INLINE Sym3 operator*(Floats k, const Sym3& m) {
  return {k * m.xx, k * m.yy, k * m.zz, k * m.xy, k * m.xz, k * m.yz};
}
HWY_INLINE Vec3 operator*(const Sym3& m, const Vec3& a) {
  return {dot(m.row_x(), a), dot(m.row_y(), a), dot(m.row_z(), a)};
}
HWY_INLINE Sym3 times_itself(const Sym3& m) {
  const Vec3 x = m * m.row_x(), y = m * m.row_y();
  return {x.x, y.y, squared_norm(m.row_z()), x.y, x.z, y.z};
}
HWY_INLINE Sym3 adjugate(const Sym3& m) {
  const Vec3 x = cross(m.row_y(), m.row_z());
  const Vec3 y = cross(m.row_z(), m.row_x());
  return {x.x, y.y, hn::MulSub(m.xx, m.yy, m.xy * m.xy), x.y, x.z, y.z};
}
/// Zero where rounding has made the matrix singular.
HWY_INLINE Sym3 inverse(const Sym3& m) {
  const Sym3 cofactors = adjugate(m);
  const Floats determinant = dot(m.row_x(), cofactors.row_x());
  return hn::IfThenElseZero(determinant > all(1e-36F), all(1) / determinant) * cofactors;
}

/// A 3x3 matrix, row by row.
struct Mat3 {
  Vec3 x, y, z;
};

HWY_INLINE Mat3 rotation_of(const Motion& T) { return {all(T.x), all(T.y), all(T.z)}; }
HWY_INLINE Vec3 translation_of(const Motion& T) { return {all(T.x.w), all(T.y.w), all(T.z.w)}; }
HWY_INLINE Vec3 operator*(const Mat3& R, const Vec3& a) { return {dot(R.x, a), dot(R.y, a), dot(R.z, a)}; }
/// R C R'
HWY_INLINE Sym3 rotated(const Mat3& R, const Sym3& C) {
  const Mat3 RC = {C * R.x, C * R.y, C * R.z};
  return {dot(RC.x, R.x), dot(RC.y, R.y), dot(RC.z, R.z), dot(RC.x, R.y), dot(RC.x, R.z), dot(RC.y, R.z)};
}

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
