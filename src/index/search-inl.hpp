// Exact searches of a KdTree for a vector of queries that lie near each other.
#if defined(SCANFACTOR_INDEX_SEARCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_SEARCH_INL
#undef SCANFACTOR_INDEX_SEARCH_INL
#else
#define SCANFACTOR_INDEX_SEARCH_INL
#endif

#include "index/tree_walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// The index of the point nearest to each query, or the tree's none() if there is none within `max_distance`.
HWY_INLINE Ints nearest(const KdTree& tree, const Vec3& q, float max_distance) {
  const Row* points = tree.points().data();
  Floats reach = all(max_distance * max_distance);
  Floats best[lanes], to_boxes[LeafVisits::most_leaves];  // Each query has a vector of the best so far.
  Ints found[lanes];
#pragma GCC unroll 16
  for (std::size_t query = 0; query < lanes; ++query) best[query] = reach, found[query] = all_ints(tree.none());

  LeafVisits visits(tree, q);
  std::int32_t leaves[LeafVisits::most_leaves];
  std::size_t count = 0;
  const auto search_leaves = [&]() HWY_ATTR __attribute__((always_inline)) {
    for (std::size_t i = 0; i < count; ++i) visits.add(leaves[i], to_boxes[i] <= reach);
    count = 0;
    visits.drain([&](std::size_t query, std::int32_t first) HWY_ATTR {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < KdTree::leaf_size; i += lanes) {
        const Floats distances = visits.squared_distances(query, first + i);
        found[query] = choose(distances < best[query], all_ints(first + static_cast<std::int32_t>(i)), found[query]);
        best[query] = hn::Min(best[query], distances);
      }
    });
  };
  const QueryBox box(q);
  for_each_node_in_reach(
      tree, q, box, reach, [&](const KdTree::Node& node) HWY_ATTR __attribute__((always_inline)) {
        if (HWY_UNLIKELY(count + KdTree::Node::width > LeafVisits::most_leaves)) search_leaves();
        // No branch asks whether a leaf is in reach, which cannot be predicted.
        for (std::uint32_t left = box.children_within(node, hn::MaxOfLanes(floats, reach)); left != 0;
             left &= left - 1) {
          const std::size_t leaf = __builtin_ctz(left);
          const std::int32_t first = leaves[count] = node.children[leaf];
          to_boxes[count++] = squared_distance_to_box(q, node.box(leaf));
          // Any point bounds the search, and this one lies near the middle of its leaf.
          reach = hn::Min(reach, squared_norm(q - all(points[first + KdTree::leaf_size / 2])));
        }
      });
  search_leaves();

  std::int32_t winners[lanes];
#pragma GCC unroll 4
  for (std::size_t query = 0; query < lanes; ++query) {
    const int lane = __builtin_ctz(bits_of(best[query] == hn::MinOfLanes(floats, best[query])) | 1U << (lanes - 1));
    winners[query] = Spilled<std::int32_t>(found[query]).lane[lane] + lane;
  }
  // The last leaf is filled up with copies of the last point.
  const Ints indices = hn::LoadU(ints, winners);
  return hn::IfThenElse(indices < all_ints(tree.none()),
                        hn::Min(indices, all_ints(static_cast<std::int32_t>(tree.size()) - 1)), all_ints(tree.none()));
}

/// The same, where `further(point)` adds the square of a fourth coordinate to the distance.
template <class Further>
HWY_INLINE Ints nearest(const KdTree& tree, const Vec3& q, float max_distance, const Further& further) {
  const Row* points = tree.points().data();
  Floats best = all(max_distance * max_distance);
  Ints found = all_ints(tree.none());
  for_each_leaf_in_reach(tree, q, best, [&](std::int32_t first) HWY_ATTR {
    Ints index = all_ints(first);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < KdTree::leaf_size; ++i) {
      const Floats distance = squared_norm(q - all(points[first + i])) + further(first + i);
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
