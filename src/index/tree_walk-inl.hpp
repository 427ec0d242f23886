// The leaves of a KdTree that are in reach of a vector of queries, which walk it together.
#if defined(SCANFACTOR_INDEX_TREE_WALK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_TREE_WALK_INL
#undef SCANFACTOR_INDEX_TREE_WALK_INL
#else
#define SCANFACTOR_INDEX_TREE_WALK_INL
#endif

#include <utility>

#include "common/simd/memory-inl.hpp"
#include "index/kd_tree.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// The box around a vector of queries, which meets a node's children side by side.
class QueryBox {
 public:
  HWY_INLINE explicit QueryBox(const Vec3& q)
      : low_{least(q.x), least(q.y), least(q.z)}, high_{greatest(q.x), greatest(q.y), greatest(q.z)} {}

  /// The box around a ball at each query. It is a little larger, for the rounding.
  HWY_INLINE QueryBox(const Vec3& q, Floats squared_radius) {
    const Floats size = hn::Abs(q.x) + hn::Abs(q.y) + hn::Abs(q.z);
    const Floats r = hn::MulAdd(hn::Sqrt(squared_radius), all(1 + 1e-6F), size * all(1e-6F));
    low_ = {least(q.x - r), least(q.y - r), least(q.z - r)};
    high_ = {greatest(q.x + r), greatest(q.y + r), greatest(q.z + r)};
  }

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

HWY_INLINE bool holds_leaves(const KdTree::Node& node) { return node.children[0] >= 0; }

/// Calls `visit(node)` for each node of leaves that is within the squared distance `reach` of some query. In each node
/// above them the nearest child goes first, and the visitor may shrink `reach` as it goes.
template <class Visit>
HWY_INLINE void for_each_node_in_reach(const KdTree& tree, const Vec3& q, const QueryBox& box, const Floats& reach,
                                       const Visit& visit) {
  struct Step {
    const KdTree::Node* node;
    std::uint32_t children;  ///< Those that are still to be tried.
  } path[8], *step = path;   // Enough for 2^31 points.
  const KdTree::Node* const root = tree.nodes().data();
  for (const KdTree::Node* node = root;;) {
    Step* const first_new = step;
    for (; !holds_leaves(*node); ++step) {
      // To a query that is not finite, a missing child may seem the nearest.
      const std::size_t nearest = box.nearest_child(*node), child = node->children[nearest] < 0 ? nearest : 0;
      *step = {node, ~(1U << child)};
      node = root - node->children[child];
    }
    visit(*node);
    for (Step* added = first_new; added != step; ++added)
      added->children &= box.children_within(*added->node, hn::MaxOfLanes(floats, reach));
    for (node = nullptr; node == nullptr;) {
      while (step != path && step[-1].children == 0) --step;
      if (step == path) return;
      Step& last = step[-1];
      const std::size_t child = __builtin_ctz(last.children);
      last.children &= last.children - 1;
      if (any(squared_distance_to_box(q, last.node->box(child)) < reach)) node = root - last.node->children[child];
    }
  }
}

/// The same for each leaf: it calls `visit(first_point)`.
template <class Visit>
HWY_INLINE void for_each_leaf_in_reach(const KdTree& tree, const Vec3& q, const Floats& reach, const Visit& visit) {
  const QueryBox box(q);
  for_each_node_in_reach(
      tree, q, box, reach, [&](const KdTree::Node& node) HWY_ATTR __attribute__((always_inline)) {
        const std::uint32_t nearest = 1U << box.nearest_child(node);
        for (std::uint32_t leaves = nearest; leaves != 0;) {
          const std::size_t leaf = __builtin_ctz(leaves);
          if (any(squared_distance_to_box(q, node.box(leaf)) < reach)) visit(node.children[leaf]);
          leaves = HWY_UNLIKELY(leaves == nearest) ? box.children_within(node, hn::MaxOfLanes(floats, reach)) & ~nearest
                                                   : leaves & (leaves - 1);
        }
      });
}

/// Calls `visit(first_point, the queries that reach its box)` for the same leaves and some more, in the tree's order.
template <class Visit>
HWY_INLINE void for_each_leaf_in_order(const KdTree& tree, const Vec3& q, Floats reach, const Visit& visit) {
  const QueryBox box(q, reach);
  const Floats touching = all(1e-30F);
  struct Step {
    const KdTree::Node* node;
    std::uint32_t children;
  } path[8], *above = path;
  const KdTree::Node* const root = tree.nodes().data();
  for (Step step = {root, box.children_within(*root, touching)};;) {
    for (; step.children != 0 && holds_leaves(*step.node); step.children &= step.children - 1) {
      const std::size_t leaf = __builtin_ctz(step.children);
      visit(step.node->children[leaf], squared_distance_to_box(q, step.node->box(leaf)) < reach);
    }
    for (; step.children == 0; step = *--above) {
      if (above == path) return;
    }
    const std::size_t child = __builtin_ctz(step.children);
    step.children &= step.children - 1;
    if (!any(squared_distance_to_box(q, step.node->box(child)) < reach)) continue;
    const KdTree::Node* const below = root - step.node->children[child];
    *above++ = step;
    step = {below, box.children_within(*below, touching)};
  }
}

/// A list of which query is to be compared with which leaf. The queries walk the tree together, but those of a sample
/// lie apart and share few leaves, so each then meets its own leaves with one of their points in each lane.
class LeafVisits {
 public:
  static constexpr std::size_t most_leaves = 64;

  HWY_INLINE LeafVisits(const KdTree& tree, const Vec3& q)
      : columns_{tree.columns().x.data(), tree.columns().y.data(), tree.columns().z.data()},
        q_{Spilled<float>(q.x), Spilled<float>(q.y), Spilled<float>(q.z)} {}

  HWY_INLINE void add(std::int32_t first_point, Mask queries) {
    // A leaf starts at a multiple of its size, which leaves room for the query's lane.
    const Ints visits = hn::Iota(ints, 0) + all_ints(first_point);
    hn::StoreU(packed(visits, queries), ints, visits_ + size_);
    size_ += hn::CountTrue(floats, queries);
  }

  HWY_INLINE bool is_full() const { return size_ > (most_leaves - 1) * lanes; }

  /// Calls `visit(query's lane, first point)` for each visit, and empties the list.
  template <class Visit>
  HWY_INLINE void drain(const Visit& visit) {
    constexpr std::uint32_t last = KdTree::leaf_size - 1;
    const std::int32_t* const end = visits_ + std::exchange(size_, 0);
    for (const std::int32_t* one = visits_; one != end; ++one) visit(*one & last, *one & ~last);
  }

  /// From one query to the points from `first` on.
  HWY_INLINE Floats squared_distances(std::size_t query, std::size_t first) const {
    const auto along = [&](int axis)
                           HWY_ATTR { return all(q_[axis].lane[query]) - hn::LoadU(floats, columns_[axis] + first); };
    return squared_norm({along(0), along(1), along(2)});
  }

 private:
  const float* columns_[3];
  Spilled<float> q_[3];
  std::size_t size_ = 0;
  std::int32_t visits_[most_leaves * lanes];
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
