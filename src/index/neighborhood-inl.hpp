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

/// Finds only the distance of the k-th neighbour, which takes no indices and no branches, and then walks the same
/// leaves again. Points that tie with the k-th may count as neighbours too.
class Neighborhoods {
 public:
  Neighborhoods(const KdTree& tree, std::size_t neighbors)
      : tree_(tree), count_(std::min({neighbors, tree.size(), max_neighbors})) {}

  /// Calls `visit(index, offset from q, is a neighbour of q)` for every point that may be one.
  template <class Visit>
  HWY_INLINE void for_each_candidate(const Vec3& q, const Visit& visit) {
    const Floats reach = kth_squared_distance(q);
    const Row* points = tree_.points().data();
    for (const std::int32_t first : leaves_) {
      for (std::size_t i = first; i < first + KdTree::leaf_size; ++i) {
        const Vec3 offset = all(points[i]) - q;
        visit(i, offset, squared_norm(offset) <= reach);
      }
    }
  }

 private:
  HWY_INLINE Floats kth_squared_distance(const Vec3& q) {
    constexpr std::size_t batch = 8;  // Candidates that pass down the sorted list together, in registers.
    const Row* points = tree_.points().data();
    Floats sorted[max_neighbors];
    for (std::size_t rank = 0; rank < count_; ++rank) sorted[rank] = all(1e37F);
    leaves_.clear();
    for_each_leaf_in_reach(tree_, q, sorted[count_ - 1], [&](std::int32_t first) HWY_ATTR {
      leaves_.push_back(first);
      for (std::size_t start = first; start < first + KdTree::leaf_size; start += batch) {
        Floats carried[batch];
#pragma GCC unroll 8
        for (std::size_t i = 0; i < batch; ++i) carried[i] = squared_norm(all(points[start + i]) - q);
        for (std::size_t rank = 0; rank < count_; ++rank) {
          Floats kept = sorted[rank];
#pragma GCC unroll 8
          for (Floats& distance : carried) {
            const Floats smaller = hn::Min(kept, distance);
            distance = hn::Max(kept, distance);
            kept = smaller;
          }
          sorted[rank] = kept;
        }
      }
    });
    return sorted[count_ - 1];
  }

  const KdTree& tree_;
  std::size_t count_;
  std::vector<std::int32_t> leaves_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
