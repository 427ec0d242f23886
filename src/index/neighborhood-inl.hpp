// The k nearest neighbours of a tree's own points.
#if defined(SCANFACTOR_INDEX_NEIGHBORHOOD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#undef SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#else
#define SCANFACTOR_INDEX_NEIGHBORHOOD_INL
#endif

#include <algorithm>
#include <limits>

#include "index/normals.hpp"
#include "index/tree_walk-inl.hpp"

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

/// The nearest neighbours of a vector of a tree's own points. Several that tie with the last count too.
/// A point's neighbours come in the tree's order, so sums over them do not depend on the other points in the vector.
class Neighborhoods {
 public:
  Neighborhoods(const KdTree& tree, std::size_t neighbors)
      : tree_(tree), wanted_(std::min({neighbors, tree.size(), max_neighbors})) {}

  /// One neighbour for each lane.
  struct Indices {
    const std::int32_t* first;
    std::int32_t operator[](std::size_t lane) const { return first[lane * room]; }
  };

  /// Calls `visit(indices, offsets from the points)` for each neighbour, and gives their number. A point that has
  /// fewer than the others is visited itself in their place.
  template <class Visit>
  HWY_INLINE Floats for_each_neighbor(const std::int32_t* points, const Visit& visit) {
    const Vec3 q = fetch(tree_.points().data(), points).xyz;
    const std::size_t most = find(q, points);
    for (std::size_t i = 0; i < most; ++i) {
      const Indices indices = {&candidates_[0][i]};
      visit(indices, fetch(tree_.points().data(), indices).xyz - q);
    }
    return hn::ConvertTo(floats, hn::LoadU(ints, counts_));
  }

 private:
  static constexpr float just_over = 1 + 1e-6F;
  static constexpr std::size_t room = max_neighbors + 5 * KdTree::leaf_size;
  std::size_t most_candidates() const { return padded(wanted_) + KdTree::leaf_size; }

  /// Leaves the neighbours in `candidates_`, and gives the length of the longest list.
  HWY_NOINLINE HWY_FLATTEN std::size_t find(const Vec3& q, const std::int32_t* points) {
    LeafVisits visits(tree_, q);
    // The neighbours are no farther than as many of the points that lie round it in the tree's order.
    const std::size_t window = std::min(padded(wanted_) + KdTree::leaf_size, tree_.size());
    for (std::size_t query = 0; query < lanes; ++query) {
      const std::size_t before = std::max<std::size_t>(points[query], window / 2) - window / 2;
      const std::size_t first =
          std::min((before + KdTree::leaf_size / 2) / KdTree::leaf_size * KdTree::leaf_size, tree_.size() - window);
      for (std::size_t i = 0; i < window; i += lanes)
        hn::StoreU(visits.squared_distances(query, first + i), floats, distances_[query] + i);
    }
    const Floats reach = last_wanted_distance(all_ints(static_cast<std::int32_t>(window))) * all(just_over);

    Spilled<float> reaches(reach);
    hn::StoreU(all_ints(0), ints, counts_);
    const auto most = static_cast<std::int32_t>(most_candidates());
    const auto size = static_cast<std::int32_t>(tree_.size());
    const std::int32_t last_full_leaf = size - static_cast<std::int32_t>(KdTree::leaf_size);
    const auto collect = [&](std::size_t query, std::int32_t first) HWY_ATTR {
      std::int32_t count = counts_[query];
#pragma GCC unroll 4
      for (std::size_t i = 0; i < KdTree::leaf_size; i += lanes) {
        const Floats distances = visits.squared_distances(query, first + i);
        const Ints indices = hn::Iota(ints, static_cast<std::int32_t>(i)) + all_ints(first);
        const Mask is_near = distances < all(reaches.lane[query]);
        hn::StoreU(packed(distances, is_near), floats, distances_[query] + count);
        hn::StoreU(packed(indices, is_near), ints, candidates_[query] + count);
        count += static_cast<std::int32_t>(hn::CountTrue(floats, is_near));
      }
      // The last leaf is filled up with copies of the last point.
      while (HWY_UNLIKELY(first > last_full_leaf) && count > 0 && candidates_[query][count - 1] >= size) --count;
      counts_[query] = count;
      if (HWY_UNLIKELY(count > most)) reaches.lane[query] = narrow(query, reaches.lane[query]);
    };
    for_each_leaf_in_order(tree_, q, reach, [&](std::int32_t first, Mask queries) HWY_ATTR {
      visits.add(first, queries);
      if (HWY_UNLIKELY(visits.is_full())) visits.drain(collect);
    });
    visits.drain(collect);

    const Spilled<float> last(last_wanted_distance(hn::LoadU(ints, counts_)));
    for (std::size_t query = 0, length = longest(hn::LoadU(ints, counts_)); query < lanes; ++query)
      keep_within<false>(last.lane[query], query, length);
    const std::size_t length = longest(hn::LoadU(ints, counts_));
    for (std::size_t query = 0; query < lanes; ++query) {
      for (std::size_t i = 0; i < length; i += lanes)
        hn::StoreU(all_ints(points[query]), ints,
                   candidates_[query] + std::min<std::size_t>(counts_[query] + i, length));
    }
    return length;
  }

  HWY_INLINE static std::size_t longest(Ints counts) { return hn::GetLane(hn::MaxOfLanes(ints, counts)); }

  /// Among the first `counts` of each query's squared distances.
  HWY_INLINE Floats last_wanted_distance(Ints counts) const {
    Smallest smallest(wanted_);
    for (std::size_t row = 0, most = longest(counts); 4 * row < most; ++row, counts = counts - all_ints(4)) {
      const Vec4 four = transpose_rows([&](std::size_t query) { return distances_[query] + 4 * row; });
      const auto counted = [&](Floats distance, std::int32_t place) HWY_ATTR {
        return hn::IfThenElse(hn::RebindMask(floats, counts > all_ints(place)), distance, all(1e37F));
      };
      smallest.take(counted(four.xyz.x, 0), counted(four.xyz.y, 1), counted(four.xyz.z, 2), counted(four.w, 3));
    }
    return smallest.largest();
  }

  /// Which of a vector of a query's candidates are within a squared distance.
  HWY_INLINE Mask within(float reach, std::size_t query, std::size_t first) const {
    const auto is_listed = hn::Iota(ints, 0) < all_ints(counts_[query] - static_cast<std::int32_t>(first));
    return hn::And(hn::LoadU(floats, distances_[query] + first) <= all(reach), hn::RebindMask(floats, is_listed));
  }

  /// It looks at `length` places, however long the list is, since the end of a loop of one length is predicted.
  template <bool keeps_distances = true>
  HWY_INLINE void keep_within(float reach, std::size_t query, std::size_t length) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < length; i += lanes) {
      const Mask stays = within(reach, query, i);
      if (keeps_distances)
        hn::StoreU(packed(hn::LoadU(floats, distances_[query] + i), stays), floats, distances_[query] + kept);
      hn::StoreU(packed(hn::LoadU(ints, candidates_[query] + i), stays), ints, candidates_[query] + kept);
      kept += hn::CountTrue(floats, stays);
    }
    counts_[query] = static_cast<std::int32_t>(kept);
  }

  /// Shortens a query's list by bisecting its reach, and gives the squared distance that later candidates must be
  /// under.
  HWY_NOINLINE HWY_FLATTEN float narrow(std::size_t query, float reach) {
    const std::size_t length = most_candidates() + KdTree::leaf_size, short_enough = wanted_ + KdTree::leaf_size / 2;
    float too_near = -std::numeric_limits<float>::min();
    for (float middle = reach / 2; middle > too_near && middle < reach; middle = too_near + (reach - too_near) / 2) {
      std::size_t count = 0;
      for (std::size_t i = 0; i < length; i += lanes) count += hn::CountTrue(floats, within(middle, query, i));
      const bool is_enough = count >= wanted_;
      reach = is_enough ? middle : reach, too_near = is_enough ? too_near : middle;
      if (count - wanted_ > short_enough - wanted_) continue;
      keep_within(reach, query, length);
      return reach * just_over;
    }
    // Too many tie for the last place, so the first of them take it.
    std::size_t places = short_enough;
    for (std::size_t i = 0; i < length; i += lanes) places -= hn::CountTrue(floats, within(too_near, query, i));
    for (std::int32_t i = 0; i < counts_[query]; ++i) {
      float& distance = distances_[query][i];
      if (distance <= too_near || distance > reach) continue;
      places > 0 ? void(--places) : void(distance = HUGE_VALF);
    }
    keep_within(reach, query, length);
    return reach;
  }

  alignas(64) std::int32_t candidates_[lanes][room];
  alignas(64) float distances_[lanes][room];
  std::int32_t counts_[lanes];
  const KdTree& tree_;
  std::size_t wanted_;
};

/// The indices of a vector of points from `first` on. Those past the last point repeat it.
HWY_INLINE Spilled<std::int32_t> points_from(std::size_t first, const KdTree& tree) {
  return Spilled<std::int32_t>(
      hn::Min(hn::Iota(ints, static_cast<std::int32_t>(first)), all_ints(static_cast<std::int32_t>(tree.size()) - 1)));
}

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
