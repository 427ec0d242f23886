// Exact searches of a KdTree for a vector of queries that lie near each other.
#if defined(SCANFACTOR_INDEX_SEARCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_SEARCH_INL
#undef SCANFACTOR_INDEX_SEARCH_INL
#else
#define SCANFACTOR_INDEX_SEARCH_INL
#endif

#include "common/simd/memory-inl.hpp"
#include "index/kd_tree.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

HWY_INLINE Floats squared_distance_to_box(const Vec3& q, const KdTree::Node& box) {
  const Vec3 low = all(box.low), high = all(box.high);
  const Vec3 inside = {hn::Min(hn::Max(q.x, low.x), high.x), hn::Min(hn::Max(q.y, low.y), high.y),
                       hn::Min(hn::Max(q.z, low.z), high.z)};
  return squared_norm(q - inside);
}

/// Calls `visit(first_point)` for each leaf that is within the squared distance `reach` of some query, nearer leaves
/// first. The visitor may shrink `reach` as it goes.
template <class Visit>
HWY_INLINE void for_each_leaf_in_reach(const KdTree& tree, const Vec3& q, const Floats& reach, const Visit& visit) {
  if (tree.size() == 0) return;
  const KdTree::Node* nodes = tree.nodes().data();
  const float guide[3] = {total(q.x) / lanes, total(q.y) / lanes, total(q.z) / lanes};
  std::int32_t pending[32];  // A balanced tree of 2^31 points is shallower.
  std::size_t waiting = 0;

  // The way down to the first leaf needs no box tests.
  std::int32_t index = 0;
  const auto step_down = [&] {
    const KdTree::Node& node = nodes[index];
    const std::int32_t left = index + 1, right = node.first;
    const std::int32_t nearer = left + (right - left) * static_cast<std::int32_t>(guide[node.axis] > node.split);
    pending[waiting++] = left + right - nearer;
    index = nearer;
  };
  while (nodes[index].axis >= 0) step_down();

  for (;;) {
    if (any(squared_distance_to_box(q, nodes[index]) < reach)) {
      if (nodes[index].axis >= 0) {
        step_down();
        continue;
      }
      visit(nodes[index].first);
    }
    if (waiting == 0) return;
    index = pending[--waiting];
  }
}

/// The index of the point nearest to each query, or the tree's none() if there is none within `max_distance`.
/// `further(point)`, if given, adds the square of a fourth coordinate to the distance.
template <class... Further>
HWY_INLINE Ints nearest(const KdTree& tree, const Vec3& q, float max_distance, const Further&... further) {
  const Row* points = tree.points().data();
  Floats best = all(max_distance * max_distance);
  Ints found = all_ints(tree.none());
  for_each_leaf_in_reach(tree, q, best, [&](std::int32_t first) HWY_ATTR {
    Ints index = all_ints(first);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < KdTree::leaf_size; ++i) {
      const Floats distance = (squared_norm(q - all(points[first + i])) + ... + further(first + i));
      found = choose(distance < best, index, found);
      best = hn::Min(best, distance);
      index = index + all_ints(1);
    }
  });
  return found;
}

/// The same for the nearest few, in order.
template <std::size_t count>
HWY_INLINE void nearest_few(const KdTree& tree, const Vec3& q, float max_distance, Ints (&found)[count]) {
  const Row* points = tree.points().data();
  Floats best[count];
  for (std::size_t k = 0; k < count; ++k) best[k] = all(max_distance * max_distance), found[k] = all_ints(tree.none());
  for_each_leaf_in_reach(tree, q, best[count - 1], [&](std::int32_t first) HWY_ATTR {
    Ints index = all_ints(first);
    for (std::size_t i = 0; i < KdTree::leaf_size; ++i, index = index + all_ints(1)) {
      const Floats distance = squared_norm(q - all(points[first + i]));
#pragma GCC unroll 4
      for (std::size_t k = count - 1; k > 0; --k) {
        found[k] = choose(distance < best[k - 1], found[k - 1], choose(distance < best[k], index, found[k]));
        best[k] = hn::Max(best[k - 1], hn::Min(best[k], distance));
      }
      found[0] = choose(distance < best[0], index, found[0]);
      best[0] = hn::Min(best[0], distance);
    }
  });
}

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
