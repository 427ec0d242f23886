#include "features/descriptors.hpp"

#include "common/parallel.hpp"

#define HWY_TARGET_INCLUDE "features/descriptors.cpp"
#include <hwy/foreach_target.h>

#include "index/tree_walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

constexpr std::size_t shells = 4, bins_in_a_shell = descriptor_size / shells;
/// Wider tells places apart better, and is spoilt sooner where two clouds see different parts of a place.
constexpr float support_spacings = 8;

/// Added to a shell's weight, in neighbours. More fades the shells that only a stray point or two fall in.
constexpr float least_mass = 0.5F;
/// Relief is what these shells have outside this bin. More shells would keep points that only lie near a shape.
constexpr std::size_t inner_shells = 2, coplanar_bin = 6;

/// Each neighbour is shared out among two shells, and two bins of each of the pair's three angles.
HWY_INLINE void add_neighbor(const Vec3& offset, const Vec3& own, const Vec3& other, Floats per_radius, Floats* sums) {
  const Floats squared = squared_norm(offset) + all(1e-20F), per_length = all(1) / hn::Sqrt(squared);
  const Floats rise = hn::Abs(dot(own, offset)) * per_length, other_rise = hn::Abs(dot(other, offset)) * per_length;
  const Floats parallel = dot(own, other) * dot(own, other), both = rise * other_rise;
  const Floats corners[4] = {both, rise - both, other_rise - both, all(1) - rise - other_rise + both};
  const Floats place = squared * per_length * per_radius * all(shells + 1);
#pragma GCC unroll 4
  for (std::size_t shell = 0; shell < shells; ++shell) {
    const Floats share = hn::Max(all(0), all(1) - hn::Abs(place - all(static_cast<float>(shell + 1))));
    const Floats alike = share * parallel, across = share - alike;
#pragma GCC unroll 4
    for (std::size_t corner = 0; corner < 4; ++corner) {
      Floats* bins = sums + shell * bins_in_a_shell + 2 * corner;
      bins[0] = hn::MulAdd(alike, corners[corner], bins[0]);
      bins[1] = hn::MulAdd(across, corners[corner], bins[1]);
    }
  }
}

/// The roots of each shell's shares, whose Euclidean distance is Hellinger's.
HWY_INLINE void store_normalized(const Floats* sums, std::size_t first, ShapeDescription& description) {
  Floats flat = all(0);
  for (std::size_t shell = 0; shell < shells; ++shell) {
    const Floats* bins = sums + shell * bins_in_a_shell;
    Floats mass = all(least_mass);
    for (std::size_t bin = 0; bin < bins_in_a_shell; ++bin) mass = mass + bins[bin];
    if (shell < inner_shells) flat = flat + (bins[coplanar_bin] + all(least_mass)) / mass;
    for (std::size_t bin = 0; bin < bins_in_a_shell; ++bin) {
      const Spilled<float> values(hn::Sqrt(hn::Max(bins[bin], all(0)) / mass));
      for (std::size_t lane = 0; lane < lanes; ++lane)
        description.histograms[first + lane][shell * bins_in_a_shell + bin] = values.lane[lane];
    }
  }
  hn::StoreU(all(1) - flat * all(1.0F / inner_shells), floats, &description.relief[first]);
}

HWY_FLATTEN void describe_block(const KdTree& tree, const Row* normals, float spacing, std::size_t begin,
                                std::size_t end, ShapeDescription& description) {
  const float radius = support_spacings * spacing;
  const Floats reach = all(radius * radius), per_radius = all(1 / radius);
  const Row* points = tree.points().data();
  for (std::size_t i = begin; i < end; i += lanes) {
    const Vec3 q = load(tree.columns(), i), own = fetch(normals, InOrder{i}).xyz;
    Floats sums[descriptor_size];
    for (Floats& sum : sums) sum = all(0);
    for_each_leaf_in_reach(tree, q, reach, [&](std::int32_t first) HWY_ATTR {
      for (std::size_t k = first; k < std::min(first + KdTree::leaf_size, tree.size()); ++k) {
        const Vec3 offset = all(points[k]) - q;
        if (any(squared_norm(offset) < reach)) add_neighbor(offset, own, all(normals[k]), per_radius, sums);
      }
    });
    store_normalized(sums, i, description);
  }
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(describe_block);

ShapeDescription describe_shapes(const KdTree& tree, const std::vector<Row>& normals, double spacing) {
  ShapeDescription description = {std::vector<ShapeHistogram>(padded(tree.size())),
                                  std::vector<float>(padded(tree.size()))};
  parallel_for_blocks(padded(tree.size()), run_size, [&](std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(describe_block)(tree, normals.data(), static_cast<float>(spacing), begin, end, description);
  });
  description.histograms.resize(tree.size());
  description.relief.resize(tree.size());
  return description;
}

}  // namespace scanfactor
#endif
