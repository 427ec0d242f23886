#include "index/normals.hpp"

#include "common/parallel.hpp"

#define HWY_TARGET_INCLUDE "index/normals.cpp"
#include <hwy/foreach_target.h>

#include "index/neighborhood-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

HWY_INLINE Sym3 with_unit_trace(const Sym3& m) { return (all(1) / m.trace()) * m; }

/// The covariance of each query's neighbours.
HWY_INLINE Sym3 covariance_around(const Vec3& q, Neighborhoods& neighborhoods) {
  Floats count = all(0);
  Vec3 sum = all(Row{});
  Sym3 squares = scaled_identity(all(0));
  neighborhoods.for_each_candidate(q, [&](std::size_t, const Vec3& offset, Mask is_neighbor) HWY_ATTR {
    const Vec3 counted = only_where(is_neighbor, offset);
    count = hn::IfThenElse(is_neighbor, count + all(1), count);
    sum = sum + counted;
    squares = squares + outer(counted, counted);
  });
  const Vec3 mean = (all(1) / count) * sum;
  return (all(1) / count) * squares - outer(mean, mean) + scaled_identity(all(1e-30F));
}

/// The eigenvector of the smallest eigenvalue. It dominates the adjugate, and more so with each squaring.
HWY_INLINE Vec3 thinnest_direction(const Sym3& shape) {
  Sym3 m = with_unit_trace(adjugate(shape));
  for (int round = 0; round < 2; ++round) m = with_unit_trace(times_itself(times_itself(times_itself(m))));
  const Vec3 longest = choose(m.zz >= hn::Max(m.xx, m.yy), m.row_z(), choose(m.xx >= m.yy, m.row_x(), m.row_y()));
  return (all(1) / hn::Sqrt(squared_norm(longest))) * longest;
}

/// With eigenvalues a <= b <= c.
struct ShapeMeasures {
  Floats thinness;  ///< Near 1 if b is far below c.
  Floats flatness;  ///< Near 1 if a is far below b, unless it is thin too.
  Floats b;
};

HWY_INLINE ShapeMeasures measures_of(const Sym3& shape, const Vec3& normal) {
  const Floats a = dot(normal, shape * normal);
  const Floats sum = shape.trace() - a;
  const Floats product = adjugate(shape).trace() - a * sum;
  const Floats b = all(0.5F) * (sum - hn::Sqrt(hn::Max(all(0), sum * sum - all(4) * product)));
  return {all(1) - b / (sum - b), hn::Max(all(0), b - a) / (hn::Max(a, b) + all(0.01F) * sum), b};
}

/// The small term gives points on an exact line some normal.
HWY_INLINE Sym3 shape_of(const Sym3& covariance) { return with_unit_trace(covariance) + scaled_identity(all(1e-5F)); }

void measure_shapes_in_block(const KdTree& tree, std::size_t neighbors, std::size_t begin, std::size_t end,
                             Row* shapes) {
  Neighborhoods neighborhoods(tree, neighbors);
  for (std::size_t i = begin; i < end; i += lanes) {
    const Sym3 shape = shape_of(covariance_around(load(tree.columns(), i), neighborhoods));
    const ShapeMeasures measures = measures_of(shape, thinnest_direction(shape));
    store({{measures.thinness, measures.flatness, all(0)}, all(0)}, shapes + i);
  }
}

void fit_normals_in_block(const KdTree& tree, std::size_t neighbors, float filled_variance, const Row& upright,
                          std::size_t begin, std::size_t end, Row* normals, float* widths) {
  Neighborhoods neighborhoods(tree, neighbors);
  Sym3 covariances[run_size / lanes];
  for (std::size_t i = begin; i < end; i += lanes) {
    covariances[(i - begin) / lanes] = covariance_around(load(tree.columns(), i), neighborhoods);
  }
  for (std::size_t i = begin; i < end; i += lanes) {
    const Sym3& covariance = covariances[(i - begin) / lanes];
    const Sym3 shape = shape_of(covariance) + outer(all(upright), all(upright));
    const Vec3 normal = thinnest_direction(shape);
    const ShapeMeasures measures = measures_of(shape, normal);
    const Floats flat = measures.flatness;
    if (widths != nullptr) hn::StoreU(measures.b * covariance.trace(), floats, widths + i);
    const Floats filled = hn::Min(all(1), hn::Max(all(0.01F), all(filled_variance) / covariance.trace()));
    store({normal, (flat * flat) * (flat * flat) * filled * filled * filled}, normals + i);
  }
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(fit_normals_in_block);
HWY_EXPORT(measure_shapes_in_block);

std::vector<Row> measure_shapes(const KdTree& tree, std::size_t neighbors) {
  std::vector<Row> shapes(tree.slots());
  parallel_for_blocks(padded(tree.size()), run_size, [&](std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(measure_shapes_in_block)(tree, neighbors, begin, end, shapes.data());
  });
  return shapes;
}

std::vector<Row> fit_normals(const KdTree& tree, std::size_t neighbors, double spacing, const Row& upright,
                             std::vector<float>* widths) {
  // On a full grid, k neighbours have a variance of k / (2 pi) spacings squared.
  const auto filled_variance = static_cast<float>(0.25 * static_cast<double>(neighbors) * spacing * spacing);
  std::vector<Row> normals(tree.slots());
  if (widths != nullptr) widths->resize(tree.slots());
  parallel_for_blocks(padded(tree.size()), run_size, [&](std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(fit_normals_in_block)
    (tree, neighbors, filled_variance, upright, begin, end, normals.data(),
     widths != nullptr ? widths->data() : nullptr);
  });
  return normals;
}

}  // namespace scanfactor
#endif
