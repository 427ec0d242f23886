// Each node is a few passes over its points as columns: one for its box, some that count to close in on the median, and
// one that packs the two sides apart. Nothing is sorted, and no branch depends on a single point.
#include "index/tree_builder.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "common/parallel.hpp"

#define HWY_TARGET_INCLUDE "index/tree_builder.cpp"
#include <hwy/foreach_target.h>

#include "common/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// So few values are ranked by comparing each with all.
constexpr std::size_t few_values = 32;
/// Below this, handing a subtree to a thread takes longer than building it.
constexpr std::size_t points_worth_a_thread = 4096;

/// The lower side takes all values below `value`, and the first `ties` that equal it.
struct Cut {
  float value;
  std::size_t ties;
};

HWY_INLINE Floats at(const float* values, std::size_t i) { return hn::LoadU(floats, values + i); }

template <std::size_t size>
HWY_INLINE Cut cut_among_few(const float* values, std::size_t count, std::size_t lower) {
  Floats own[size / lanes], below[size / lanes];
#pragma GCC unroll 8
  for (std::size_t v = 0; v < size / lanes; ++v) own[v] = at(values, v * lanes), below[v] = all(0);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) {
#pragma GCC unroll 8
    for (std::size_t v = 0; v < size / lanes; ++v)
      below[v] = hn::IfThenElse(all(values[i]) < own[v], below[v] + all(1), below[v]);
  }
  Floats value = all(-HUGE_VALF), rank = all(0);
#pragma GCC unroll 8
  for (std::size_t v = 0; v < size / lanes; ++v) {
    const Mask is_low = below[v] <= all(static_cast<float>(lower));
    value = hn::IfThenElse(is_low, hn::Max(value, own[v]), value);
    rank = hn::IfThenElse(is_low, hn::Max(rank, below[v]), rank);
  }
  return {greatest(value), lower - static_cast<std::size_t>(greatest(rank))};
}

/// The cut that leaves `lower` values on the lower side. They lie from `low` to `high`, and are padded with infinity.
HWY_INLINE Cut find_cut(const float* values, std::size_t count, std::size_t lower, float low, float high,
                        float* spare) {
  if (count <= max_lanes) return cut_among_few<max_lanes>(values, count, lower);
  if (count <= few_values) return cut_among_few<few_values>(values, count, lower);
  // The cut stays in [low, high). Guesses take the values for evenly spread, which far ones and ties can spoil.
  constexpr int most_guesses = 12;
  std::size_t below = 0, within = count;
  high += std::abs(high) * 1e-6F + 1e-30F;
  for (int guess = 0; guess < most_guesses && within > max_lanes; ++guess) {
    const float share = static_cast<float>(lower - below) / static_cast<float>(within);
    const float pivot = low + (high - low) * std::clamp(share, 0.15F, 0.85F);
    std::size_t less = 0;
#pragma GCC unroll 2
    for (std::size_t i = 0; i < count; i += lanes) less += hn::CountTrue(floats, at(values, i) < all(pivot));
    if (less == lower) return {pivot, 0};
    const bool is_short = less < lower;
    within = is_short ? below + within - less : less - below;
    below = is_short ? less : below;
    (is_short ? low : high) = pivot;
  }
  float* end = spare;
  for (std::size_t i = 0; i < count; i += lanes) {
    const Mask is_within = hn::And(at(values, i) >= all(low), at(values, i) < all(high));
    hn::StoreU(packed(at(values, i), is_within), floats, end);
    end += hn::CountTrue(floats, is_within);
  }
  lower -= below;
  if (within <= max_lanes) {
    std::fill_n(end, max_lanes, HUGE_VALF);
    return cut_among_few<max_lanes>(spare, within, lower);
  }
  std::nth_element(spare, spare + lower, end);
  const float value = spare[lower];
  return {value, static_cast<std::size_t>(std::count(spare, spare + lower, value))};
}

class TreeBuilder {
 public:
  /// x, y, z, and the bits of each point's place in the input.
  using Arrays = std::array<float*, 4>;

  /// It has room for a node of `size` points.
  TreeBuilder(const Arrays& arrays, KdTree::Box* leaves, std::size_t size)
      : arrays_(arrays),
        leaves_(leaves),
        stride_(padded(size / 2 + KdTree::leaf_size) + 2 * max_lanes),
        spare_(4 * stride_) {}

  void build(std::size_t begin, std::size_t end) {
    KdTree::Box node;
    repeat_last(end);
    measure(begin, end, node);
    const float x = node.high.x - node.low.x, y = node.high.y - node.low.y, z = node.high.z - node.low.z;
    const int axis = z > std::max(x, y) ? 2 : static_cast<int>(y > x);
    if (end - begin <= KdTree::leaf_size) {
      leaves_[begin / KdTree::leaf_size] = node;
      // Narrower vectors take half a leaf at a time, which should be compact too.
      if (end - begin > KdTree::leaf_size / 2) split(node, axis, begin, begin + KdTree::leaf_size / 2, end);
      return repeat_last(end);
    }
    const std::size_t left_leaves = padded(end - begin) / KdTree::leaf_size / 2;
    const std::size_t middle = begin + left_leaves * KdTree::leaf_size;
    split(node, axis, begin, middle, end);
    if (end - begin >= points_worth_a_thread) {
      parallel_for(2, [&](std::size_t side) {
        side == 0 ? build(begin, middle) : TreeBuilder(arrays_, leaves_, end - middle).build(middle, end);
      });
    } else {
      build(begin, middle);
      build(middle, end);
    }
  }

 private:
  HWY_INLINE void repeat_last(std::size_t end) const {
    if (HWY_LIKELY(end % max_lanes == 0)) return;
    for (float* array : arrays_) std::fill(array + end, array + padded(end), array[end - 1]);
  }

  HWY_INLINE void measure(std::size_t begin, std::size_t end, KdTree::Box& box) const {
    const auto point = [&](std::size_t i) HWY_ATTR {
      return Vec3{at(arrays_[0], i), at(arrays_[1], i), at(arrays_[2], i)};
    };
    Vec3 low = point(begin), high = low;
    for (std::size_t i = begin + lanes; i < end; i += lanes) {
      const Vec3 p = point(i);
      low = {hn::Min(low.x, p.x), hn::Min(low.y, p.y), hn::Min(low.z, p.z)};
      high = {hn::Max(high.x, p.x), hn::Max(high.y, p.y), hn::Max(high.z, p.z)};
    }
    box.low = {least(low.x), least(low.y), least(low.z)};
    box.high = {greatest(high.x), greatest(high.y), greatest(high.z)};
  }

  /// Of the lanes that equal the cut, as many as it still takes.
  HWY_NOINLINE static Mask first_ties(Floats values, Cut& cut) {
    Spilled<float> taken(values);
    for (float& value : taken.lane) {
      const bool is_taken = value == cut.value && cut.ties > 0;
      cut.ties -= is_taken ? 1 : 0;
      value = is_taken ? 1 : 0;
    }
    return at(taken.lane, 0) > all(0);
  }

  /// The lower side is packed in place, and the upper one aside.
  HWY_INLINE void split(const KdTree::Box& box, int axis, std::size_t begin, std::size_t middle, std::size_t end) {
    const Arrays arrays = arrays_;
    float* const spare = spare_.data();
    const std::size_t stride = stride_;
    float* const keys = arrays[axis];
    std::fill(keys + end, keys + padded(end), HUGE_VALF);
    Cut cut = find_cut(keys + begin, end - begin, middle - begin, box.low[axis], box.high[axis], spare);
    std::size_t lower = begin, upper = 0;
    for (std::size_t i = begin; i < end; i += lanes) {
      Mask is_lower = at(keys, i) < all(cut.value);
      if (HWY_UNLIKELY(cut.ties > 0)) is_lower = hn::Or(is_lower, first_ties(at(keys, i), cut));
#pragma GCC unroll 4
      for (std::size_t k = 0; k < arrays.size(); ++k) {
        const Floats values = at(arrays[k], i);
        hn::StoreU(packed(values, is_lower), floats, arrays[k] + lower);
        hn::StoreU(packed(values, hn::Not(is_lower)), floats, spare + k * stride + upper);
      }
      const std::size_t count = hn::CountTrue(floats, is_lower);
      lower += count;
      upper += lanes - count;
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < arrays.size(); ++k) {
      for (std::size_t i = 0; i < upper; i += KdTree::leaf_size / 2)
        std::memcpy(arrays[k] + middle + i, spare + k * stride + i, sizeof(float) * KdTree::leaf_size / 2);
    }
  }

  Arrays arrays_;
  KdTree::Box* leaves_;
  std::size_t stride_;
  Buffer<float> spare_;
};

void build_leaves(Columns& points, float* places, std::size_t count, KdTree::Box* leaves) {
  TreeBuilder({points.x.data(), points.y.data(), points.z.data(), places}, leaves, count).build(0, count);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(build_leaves);

std::vector<KdTree::Box> split_into_leaves(Columns& points, std::size_t count, std::vector<std::uint32_t>& order) {
  if (count == 0) return {};
  std::vector<KdTree::Box> leaves(padded(count) / KdTree::leaf_size);
  // As floats, the indices are only ever moved.
  Buffer<float> places(padded(count));
  for (std::uint32_t i = 0; i < places.size(); ++i) std::memcpy(&places[i], &i, sizeof(i));
  HWY_DYNAMIC_DISPATCH(build_leaves)(points, places.data(), count, leaves.data());
  order.resize(count);
  std::memcpy(order.data(), places.data(), count * sizeof(float));
  return leaves;
}

}  // namespace scanfactor
#endif
