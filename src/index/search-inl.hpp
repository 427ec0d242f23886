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

/// The box around a vector of queries, which meets a node's children side by side.
class QueryBox {
 public:
  HWY_INLINE explicit QueryBox(const Vec3& q)
      : low_{least(q.x), least(q.y), least(q.z)}, high_{greatest(q.x), greatest(q.y), greatest(q.z)} {}

  /// A bit for each child whose squared distance from the box is under `reach`.
  HWY_INLINE std::uint32_t children_within(const KdTree::Node& node, Floats reach) const {
    std::uint32_t children = 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < KdTree::Node::width; i += lanes)
      children |= bits_of(squared_gaps(node, i, low_, high_) < reach) << i;
    return children;
  }

  /// The child that is nearest to the middle of the box, or nearly so.
  HWY_INLINE std::size_t nearest_child(const KdTree::Node& node) const {
    constexpr auto last = static_cast<std::int32_t>(KdTree::Node::width - 1);
    const Row middle = {(low_.x + high_.x) / 2, (low_.y + high_.y) / 2, (low_.z + high_.z) / 2};
    // Each distance's last bits make way for its child's number. The mask keeps even a NaN's sign clear.
    Ints keys = all_ints(INT32_MAX);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < KdTree::Node::width; i += lanes) {
      const Ints distances = hn::BitCast(ints, squared_gaps(node, i, middle, middle)) & all_ints(INT32_MAX - last);
      keys = hn::Min(keys, distances | hn::Iota(ints, static_cast<std::int32_t>(i)));
    }
    return hn::GetLane(hn::MinOfLanes(ints, keys)) & last;
  }

 private:
  HWY_INLINE static Floats squared_gaps(const KdTree::Node& node, std::size_t first, const Row& low, const Row& high) {
    const auto gaps = [&](std::size_t axis) HWY_ATTR {
      return hn::Max(all(0), hn::Max(hn::Load(floats, node.low[axis] + first) - all(high[axis]),
                                     all(low[axis]) - hn::Load(floats, node.high[axis] + first)));
    };
    return squared_norm({gaps(0), gaps(1), gaps(2)});
  }

  Row low_, high_;
};

HWY_INLINE Floats squared_distance_to_box(const Vec3& q, const KdTree::Box& box) {
  const Vec3 low = all(box.low), high = all(box.high);
  const Vec3 inside = {hn::Min(hn::Max(q.x, low.x), high.x), hn::Min(hn::Max(q.y, low.y), high.y),
                       hn::Min(hn::Max(q.z, low.z), high.z)};
  return squared_norm(q - inside);
}

/// Calls `visit(first_point)` for each leaf that is within the squared distance `reach` of some query. In each node the
/// nearest child goes first, and the visitor may shrink `reach` as it goes.
template <class Visit>
HWY_INLINE void for_each_leaf_in_reach(const KdTree& tree, const Vec3& q, const Floats& reach, const Visit& visit) {
  const QueryBox box(q);
  struct Step {
    const KdTree::Node* node;
    std::uint32_t children;  ///< Those that are still to be tried.
    bool is_sifted;
  } path[8];  // Enough for 2^31 points.
  const KdTree::Node* const root = tree.nodes().data();
  std::size_t child = box.nearest_child(*root);
  Step* step = path;
  *step = {root, ~(1U << child), false};

  for (;;) {
    if (any(squared_distance_to_box(q, step->node->box(child)) < reach)) {
      const std::int32_t target = step->node->children[child];
      if (target < 0) {
        child = box.nearest_child(root[-target]);
        *++step = {root - target, ~(1U << child), false};
        continue;
      }
      visit(target);
    }
    for (;; --step) {
      if (!step->is_sifted) step->children &= box.children_within(*step->node, hn::MaxOfLanes(floats, reach));
      step->is_sifted = true;
      if (step->children != 0) break;
      if (step == path) return;
    }
    child = __builtin_ctz(step->children);
    step->children &= step->children - 1;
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
