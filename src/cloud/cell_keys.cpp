#include "cloud/cell_keys.hpp"

#define HWY_TARGET_INCLUDE "cloud/cell_keys.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

bool pack_cell_keys(const double* xyz, std::size_t count, const double* wanted_next, const KeyRule& rule,
                    std::uint64_t* keys, std::uint64_t* slots) {
  const double cells_per_length = rule.cells_per_length;
  const std::uint64_t origin_bits = rule.keeps_origin ? 1 : 0;
  const int unused_bits = 64 - rule.slot_bits;
  constexpr hn::CappedTag<double, 8> doubles;
  constexpr hn::RebindToUnsigned<decltype(doubles)> words;
  constexpr std::size_t width = hn::MaxLanes(doubles);
  constexpr int index_bits = 21, fraction_bits = 20;
  // From 2^32 on, a double's last 20 bits are its fraction, and those above count whole cells.
  constexpr double fixed_point = 0x1p32;
  double shift[3], last_points[3 * width] = {};
  for (int axis = 0; axis < 3; ++axis) {
    shift[axis] = fixed_point + (1 << (index_bits - 1)) - std::floor(rule.center[axis] * cells_per_length);
  }

  auto far_bits = hn::Zero(words);
  const auto pack = [&](const double* points, std::size_t first) HWY_ATTR __attribute__((always_inline)) {
    hn::Vec<decltype(doubles)> x, y, z;
    hn::LoadInterleaved3(doubles, points, x, y, z);
    const auto index = [&](auto coordinate, int axis) HWY_ATTR {
      const auto shifted = hn::MulAdd(coordinate, hn::Set(doubles, cells_per_length), hn::Set(doubles, shift[axis]));
      return hn::ShiftRight<fraction_bits>(hn::BitCast(words, shifted) -
                                           hn::BitCast(words, hn::Set(doubles, fixed_point)));
    };
    const auto i = index(x, 0), j = index(y, 1), k = index(z, 2);
    // Without their signs, zeros have no bit set. Nothing that is shifted left equals 1.
    const auto is_origin = hn::ShiftLeft<1>(hn::BitCast(words, x | y | z)) == hn::Set(words, origin_bits);
    const auto excess = hn::ShiftRight<index_bits>(i | j | k);
    far_bits =
        far_bits | hn::IfThenElseZero(hn::AndNot(is_origin, hn::RebindMask(words, hn::Not(hn::IsNaN(x)))), excess);
    const auto key =
        hn::IfThenElse(hn::AndNot(is_origin, excess == hn::Zero(words)),
                       i | hn::ShiftLeft<index_bits>(j) | hn::ShiftLeft<2 * index_bits>(k), hn::Set(words, no_key));
    hn::StoreU(key, words, keys + first);
    hn::StoreU(hn::ShiftRightSame(key * hn::Set(words, key_multiplier), unused_bits), words, slots + first);
  };
  const std::size_t whole = count / width * width;
  for (std::size_t i = 0; i < whole; i += width) {
    // A large cloud is in no cache, and the processor's own guesses stop at the end of each page.
    for (std::size_t k = 0; k < 3 * width; k += 8) __builtin_prefetch(wanted_next + 3 * i + k, 0, 2);
    pack(xyz + 3 * i, i);
  }
  std::copy(xyz + 3 * whole, xyz + 3 * count, last_points);
  if (whole < count) pack(last_points, whole);
  return !hn::AllTrue(words, far_bits == hn::Zero(words));
}

void add_points_to_sums(const double* xyz, const std::uint32_t* cells, std::size_t count, PlaceSum* sums) {
  constexpr hn::CappedTag<double, 4> doubles;
  constexpr std::size_t width = hn::MaxLanes(doubles);
  const auto add = [&](const double* point, std::uint32_t cell) HWY_ATTR __attribute__((always_inline)) {
    double* const sum = &sums[cell + 1].x;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; i += width) {
      auto values = hn::LoadU(doubles, point + i);
      // The fourth number is the next point's, and makes way for the count.
      if (i + width == 4) values = hn::IfThenElse(hn::FirstN(doubles, width - 1), values, hn::Set(doubles, 1));
      hn::StoreU(hn::LoadU(doubles, sum + i) + values, doubles, sum + i);
    }
  };
  const std::size_t last = count - 1;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < last; ++i) add(xyz + 3 * i, cells[i]);
  const double last_point[4] = {xyz[3 * last], xyz[3 * last + 1], xyz[3 * last + 2]};
  add(last_point, cells[last]);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(pack_cell_keys);
HWY_EXPORT(add_points_to_sums);

void add_points(const Eigen::Vector3d* points, const std::uint32_t* cells, std::size_t count, PlaceSum* sums) {
  HWY_DYNAMIC_DISPATCH(add_points_to_sums)(points->data(), cells, count, sums);
}

bool find_cell_keys(const Eigen::Vector3d* points, std::size_t count, const Eigen::Vector3d* wanted_next,
                    const KeyRule& rule, std::uint64_t* keys, std::uint64_t* slots) {
  return HWY_DYNAMIC_DISPATCH(pack_cell_keys)(points->data(), count, wanted_next->data(), rule, keys, slots);
}

}  // namespace scanfactor
#endif
