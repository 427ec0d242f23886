// The k nearest neighbours of a tree's own points.
#if defined(SCANFACTOR_INDEX_NEIGHBORHOOD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#undef SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#else
#define SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#endif

#include <algorithm>
#include <memory>

#include "index/normals.hpp"
#include "index/search-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// Each lane's `count` smallest values so far.
class Smallest {
 public:
  /// Values are taken this many at a time.
  static constexpr std::size_t batch = 4;

  HWY_INLINE explicit Smallest(std::size_t count) : last_(std::max(count, usual_count) - 1) {
    // A shorter list is the usual one, with its first places taken.
    for (std::size_t rank = 0; rank <= last_; ++rank) sorted_[rank] = all(rank + count <= last_ ? -1 : 1e37F);
  }

  HWY_INLINE const Floats& largest() const { return sorted_[last_]; }

  HWY_INLINE void take(Floats a, Floats b, Floats c, Floats d) {
    if (last_ < usual_count) return merge(a, b, c, d);
    for (std::size_t rank = 0; rank <= last_; ++rank) {
      Floats kept = sorted_[rank];
      order(kept, a), order(kept, b), order(kept, c), order(kept, d);
      sorted_[rank] = kept;
    }
  }

 private:
  static constexpr std::size_t usual_count = 10;

  HWY_INLINE static void order(Floats& low, Floats& high) {
    const Floats smaller = hn::Min(low, high);
    high = hn::Max(low, high);
    low = smaller;
  }

  /// A bitonic merge (Batcher 1968), in half the steps of an insertion.
  HWY_INLINE void merge(Floats a, Floats b, Floats c, Floats d) {
    order(a, b), order(c, d), order(a, c), order(b, d), order(b, c);
    Floats* const s = sorted_;
    Floats v[usual_count] = {
        s[0], s[1], s[2], s[3], s[4], s[5], hn::Min(s[6], d), hn::Min(s[7], c), hn::Min(s[8], b), hn::Min(s[9], a)};
#pragma GCC unroll 4
    for (std::size_t gap = 8; gap > 0; gap /= 2) {
#pragma GCC unroll 10
      for (std::size_t i = 0; i < usual_count; ++i) {
        // The network is one for 16, whose first places are never needed.
        if (((i + 16 - usual_count) & gap) == 0) order(v[i], v[i + gap]);
      }
    }
#pragma GCC unroll 10
    for (std::size_t i = 0; i < usual_count; ++i) s[i] = v[i];
  }

  std::size_t last_;
  Floats sorted_[max_neighbors];
};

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
    for (const Candidate *one = candidates_.get(), *end = one + found_; one != end; ++one)
      visit(one->point - points, all(*one->point) - q, one->distances() <= reach);
  }

 private:
  struct alignas(sizeof(Floats)) Candidate {
    float squared_distances[lanes];
    const Row* point;

    HWY_INLINE Floats distances() const { return hn::Load(floats, squared_distances); }
  };

  HWY_INLINE Floats kth_squared_distance(const Vec3& query) {
    const Vec3 q = query;
    const Row* points = tree_.points().data();
    Smallest smallest(count_);
    std::size_t found = 0, taken = 0;
    const auto take_batches = [&]() HWY_ATTR __attribute__((always_inline)) {
      for (; taken + Smallest::batch <= found; taken += Smallest::batch) {
        const Candidate* next = &candidates_[taken];
        smallest.take(next[0].distances(), next[1].distances(), next[2].distances(), next[3].distances());
      }
    };
    for_each_leaf_in_reach(
        tree_, q, smallest.largest(), [&](std::int32_t first) HWY_ATTR __attribute__((always_inline)) {
          if (found + KdTree::leaf_size + Smallest::batch > room_) grow(found);
          const Floats reach = smallest.largest();
          Candidate* end = &candidates_[found];
#pragma GCC unroll 16
          for (std::size_t i = 0; i < KdTree::leaf_size; ++i) {
            const Floats distance = squared_norm(q - all(*(end->point = points + first + i)));
            hn::Store(distance, floats, end->squared_distances);
            end += static_cast<std::size_t>(any(distance <= reach));
          }
          found = end - candidates_.get();
          take_batches();
        });
    found_ = found;
    for (std::size_t i = 1; i < Smallest::batch; ++i)
      hn::Store(smallest.largest(), floats, candidates_[found++].squared_distances);
    take_batches();
    return smallest.largest();
  }

  HWY_NOINLINE void grow(std::size_t kept) {
    room_ = std::max(2 * room_, 12 * KdTree::leaf_size);
    std::unique_ptr<Candidate[]> larger(new Candidate[room_]);
    std::copy_n(candidates_.get(), kept, larger.get());
    candidates_ = std::move(larger);
  }

  const KdTree& tree_;
  std::size_t count_, found_ = 0, room_ = 0;
  std::unique_ptr<Candidate[]> candidates_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
