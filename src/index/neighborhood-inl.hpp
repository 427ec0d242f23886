// The k nearest neighbours of a tree's own points.
#if defined(SCANFACTOR_INDEX_NEIGHBORHOOD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#undef SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#else
#define SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#endif

#include <algorithm>
#include <vector>

#include "index/normals.hpp"
#include "index/search-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// Finds only the distance of the k-th neighbour, which takes no indices and no branches, and then walks again
/// over the points that were in reach when it met them. Points that tie with the k-th may count as neighbours too.
class Neighborhoods {
 public:
  Neighborhoods(const KdTree& tree, std::size_t neighbors)
      : tree_(tree), count_(std::min({neighbors, tree.size(), max_neighbors})) {}

  /// Calls `visit(index, offset from q, is a neighbour of q)` for every point that may be one.
  template <class Visit>
  HWY_INLINE void for_each_candidate(const Vec3& q, const Visit& visit) {
    const Floats reach = kth_squared_distance(q);
    const Row* points = tree_.points().data();
    for (std::size_t k = 0; k < candidate_count_; ++k) {
      const Vec3 offset = all(points[candidates_[k]]) - q;
      visit(candidates_[k], offset, squared_norm(offset) <= reach);
    }
  }

 private:
  /// Distances that pass down the sorted list together, in registers.
  static constexpr std::size_t batch = 4;

  HWY_INLINE Floats kth_squared_distance(const Vec3& q) {
    const Row* points = tree_.points().data();
    Floats sorted[max_neighbors];
    for (std::size_t rank = 0; rank < count_; ++rank) sorted[rank] = all(1e37F);
    candidate_count_ = 0;
    for_each_leaf_in_reach(tree_, q, sorted[count_ - 1], [&](std::int32_t first) HWY_ATTR {
      if (candidates_.size() < candidate_count_ + KdTree::leaf_size) candidates_.resize(2 * candidates_.size());
      const Floats reach = sorted[count_ - 1];
      std::int32_t* indices = &candidates_[candidate_count_];
      Floats distances[KdTree::leaf_size + batch];
      std::size_t kept = 0;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < KdTree::leaf_size; ++i) {
        const Floats distance = distances[kept] = squared_norm(q - all(points[first + i]));
        indices[kept] = first + static_cast<std::int32_t>(i);
        kept += static_cast<std::size_t>(any(distance <= reach));
      }
      candidate_count_ += kept;
      for (std::size_t i = 0; i + 1 < batch; ++i) distances[kept + i] = reach;
      for (std::size_t start = 0; start < kept; start += batch) insert(distances + start, sorted);
    });
    return sorted[count_ - 1];
  }

  HWY_INLINE void insert(const Floats* distances, Floats* sorted) const {
    Floats carried[batch] = {distances[0], distances[1], distances[2], distances[3]};
    for (std::size_t rank = 0, count = count_; rank < count; ++rank) {
      Floats kept = sorted[rank];
#pragma GCC unroll 4
      for (Floats& distance : carried) {
        const Floats smaller = hn::Min(kept, distance);
        distance = hn::Max(kept, distance);
        kept = smaller;
      }
      sorted[rank] = kept;
    }
  }

  const KdTree& tree_;
  std::size_t count_;
  std::vector<std::int32_t> candidates_ = std::vector<std::int32_t>(16 * KdTree::leaf_size);
  std::size_t candidate_count_ = 0;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
