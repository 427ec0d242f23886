// The loop that every method runs in: transform, match, weigh and sum. A method is a class with
//
//   Method(const Pairing&)
//   Kernel::Traits traits() const
//   void match(const Points&, int32_t* matches) const
//   Term term(const Points&, const int32_t* matches) const
//
// One that derives from MatchesRuns has this match() instead, for a run of vectors of points:
//
//   void match(const Vec3* q, size_t vectors, int32_t* matches) const
//
// One that derives from PreparesMatches makes what term() reads of the target only for the points that are matched:
//
//   void prepare(const int32_t* matches, size_t count) const
#if defined(SCANFACTOR_COST_KERNEL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_COST_KERNEL_INL
#undef SCANFACTOR_COST_KERNEL_INL
#else
#define SCANFACTOR_COST_KERNEL_INL
#endif

#include <new>
#include <type_traits>

#include "common/simd/memory-inl.hpp"
#include "cost/kernel.hpp"
#include "cost/robust-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

/// A vector of source points.
struct Points {
  const Pass& pass;
  std::size_t first;  ///< The index of the first.
  Vec3 q;             ///< Where they land in the target.
  Mat3 R;             ///< Their rotation, for weights that depend on it.
  Mask real;          ///< False in the padding after the last point.

  HWY_INLINE Mask matched(const std::int32_t* matches, std::int32_t none) const {
    return hn::And(real, differs(hn::LoadU(ints, matches), all_ints(none)));
  }
};

/// A point's cost to second order in q: the gradient is -b and the Hessian W. Both are zero for an outlier.
struct Term {
  Sym3 W;
  Vec3 b;
  Floats cost;
  Mask inlier;
};

/// The term of rho(r' M r) / 2.
HWY_INLINE Term least_squares(const Vec3& r, const Sym3& M, const Loss& loss, Mask matched) {
  const Vec3 Mr = M * r;
  const Loss::Value value = loss(dot(r, Mr), matched);
  return {value.weight * M, value.weight * Mr, all(0.5F) * value.rho, value.inlier};
}

/// The term of rho(distance^2) / 2, where the distance falls by n' dq.
HWY_INLINE Term least_squares_along(Floats distance, const Vec3& n, const Loss& loss, Mask matched) {
  const Loss::Value value = loss(distance * distance, matched);
  const Vec3 weighted = value.weight * n;
  return {outer(weighted, n), distance * weighted, all(0.5F) * value.rho, value.inlier};
}

HWY_INLINE Term operator*(float k, const Term& t) { return {all(k) * t.W, all(k) * t.b, all(k) * t.cost, t.inlier}; }
HWY_INLINE Term operator+(const Term& a, const Term& b) {
  return {a.W + b.W, a.b + b.b, a.cost + b.cost, hn::Or(a.inlier, b.inlier)};
}

/// Calls `add(place, value)` with what the terms add to each of the Sums.
template <class Add>
HWY_INLINE void contribute(const Vec3& a, const Term& term, const Add& add) {
  using Place = Sums<float>::Place;
  const auto add_three = [&](int place, const Vec3& v) HWY_ATTR {
    add(place, v.x);
    add(place + 1, v.y);
    add(place + 2, v.z);
  };
  const Vec3 x = cross(a, term.W.row_x()), y = cross(a, term.W.row_y()), z = cross(a, term.W.row_z());
  const Vec3 turn_x = cross(a, {x.x, y.x, z.x}), turn_y = cross(a, {x.y, y.y, z.y});
  add_three(Place::turn_turn, {turn_x.x, turn_y.y, cross(a, {x.z, y.z, z.z}).z});
  add_three(Place::turn_turn + 3, {turn_x.y, turn_x.z, turn_y.z});
  add_three(Place::turn_shift, x);
  add_three(Place::turn_shift + 3, y);
  add_three(Place::turn_shift + 6, z);
  add_three(Place::shift_shift, {term.W.xx, term.W.yy, term.W.zz});
  add_three(Place::shift_shift + 3, {term.W.xy, term.W.xz, term.W.yz});
  add_three(Place::force, term.b);
  add_three(Place::moment, a.x * term.b);
  add_three(Place::moment + 3, a.y * term.b);
  add_three(Place::moment + 6, a.z * term.b);
  add(Place::cost, hn::IfThenElseZero(term.inlier, term.cost));
  add(Place::inliers, hn::IfThenElseZero(term.inlier, all(1)));
}

HWY_INLINE void record(const Term& term, const std::int32_t* matches, std::size_t first, const PointTerms& each) {
  hn::StoreU(hn::IfThenElse(term.inlier, term.cost, all(-1)), floats, each.costs + first);
  hn::StoreU(hn::LoadU(ints, matches), ints, each.nearest + first);
}

/// Sums, lane by lane.
class Accumulator {
 public:
  HWY_INLINE Accumulator() {
    for (Floats& sum : sums_) sum = all(0);
  }

  HWY_INLINE void add(int place, Floats value) { sums_[place] = sums_[place] + value; }

  HWY_INLINE Sums<float> totals() const {
    Sums<float> result;
    for (std::size_t i = 0; i < result.values.size(); ++i) result.values[i] = total(sums_[i]);
    return result;
  }

 private:
  Floats sums_[Sums<float>::count];
};

struct MatchesRuns {};

struct PreparesMatches {};

template <class Method, std::size_t matches_per_point = 1>
class KernelOf final : public Kernel {
 public:
  template <class... Settings>
  explicit KernelOf(const Pairing& pairing, Settings... settings)
      : source_(pairing.source.tree()), method_(pairing, settings...) {}

  Traits traits() const override { return method_.traits(); }

  HWY_FLATTEN Sums<float> sum_block(const Pass& pass, std::size_t begin, std::size_t end) const override {
    Accumulator sums;
    for (std::size_t first = begin; first < end; first += run_size)
      sum_run(pass, first, std::min(end, first + run_size), sums);
    return sums.totals();
  }

 private:
  HWY_INLINE void sum_run(const Pass& pass, std::size_t begin, std::size_t end, Accumulator& sums) const {
    std::int32_t unkept[run_size * matches_per_point];
    std::int32_t* matches = pass.matches != nullptr ? pass.matches + begin * matches_per_point : unkept;
    const std::size_t vectors = (end - begin + lanes - 1) / lanes;
    Vec3 a[run_size / lanes], q[run_size / lanes];
    for (std::size_t v = 0; v < vectors; ++v) {
      a[v] = rotation_of(pass.pose) * load(source_.columns(), begin + v * lanes);
      q[v] = a[v] + translation_of(pass.pose);
    }
    const auto points_at = [&](std::size_t v) HWY_ATTR {
      const std::size_t first = begin + v * lanes;
      return Points{pass, first, q[v], rotation_of(pass.matched_at), hn::FirstN(floats, end - first)};
    };
    constexpr std::size_t per_vector = lanes * matches_per_point;
    if constexpr (std::is_base_of_v<MatchesRuns, Method>) {
      if (pass.search) method_.match(q, vectors, matches);
    } else {
      for (std::size_t v = 0; pass.search && v < vectors; ++v) method_.match(points_at(v), matches + v * per_vector);
    }
    if constexpr (std::is_base_of_v<PreparesMatches, Method>) method_.prepare(matches, vectors * per_vector);
    Term terms[run_size / lanes];
    // Made in place: GCC copies so large a struct with a slow string instruction.
    for (std::size_t v = 0; v < vectors; ++v)
      new (&terms[v]) Term(method_.term(points_at(v), matches + v * per_vector));
    for (std::size_t v = 0; pass.each != nullptr && v < vectors; ++v)
      record(terms[v], matches + v * per_vector, begin + v * lanes, *pass.each);
    for (std::size_t v = 0; v < vectors; ++v) {
      contribute(a[v], terms[v], [&](int place, Floats value) HWY_ATTR { sums.add(place, value); });
    }
  }

  const KdTree& source_;
  Method method_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
