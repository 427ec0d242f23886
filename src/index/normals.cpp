#include "index/normals.hpp"

#include <numeric>

#include "common/parallel.hpp"

#define HWY_TARGET_INCLUDE "index/normals.cpp"
#include <hwy/foreach_target.h>

#include "index/neighborhood-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

HWY_INLINE Sym3 with_unit_trace(const Sym3& m) { return (all(1) / m.trace()) * m; }

/// The covariance of each point's neighbours.
HWY_INLINE Sym3 covariance_around(const std::int32_t* points, Neighborhoods& neighborhoods) {
  Vec3 sum = all(Row{});
  Sym3 squares = scaled_identity(all(0));
  const Floats neighbors = neighborhoods.for_each_neighbor(points, [&](auto, const Vec3& offset) HWY_ATTR {
    sum = sum + offset;
    squares = squares + outer(offset, offset);
  });
  const Floats count = hn::Max(neighbors, all(1));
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
    const Sym3 shape = shape_of(covariance_around(points_from(i, tree).lane, neighborhoods));
    const ShapeMeasures measures = measures_of(shape, thinnest_direction(shape));
    store({{measures.thinness, measures.flatness, all(0)}, all(0)}, shapes + i);
  }
}

void fit_normals_in_run(const KdTree& tree, const NormalOptions& options, const std::int32_t* points, std::size_t count,
                        Row* normals, float* widths) {
  // On a full grid, k neighbours have a variance of k / (2 pi) spacings squared.
  const auto filled_variance =
      static_cast<float>(0.25 * static_cast<double>(options.neighbors) * options.spacing * options.spacing);
  Neighborhoods neighborhoods(tree, options.neighbors);
  Sym3 covariances[run_size / lanes];
  for (std::size_t i = 0; i < count; i += lanes) {
    std::int32_t some[lanes];
    for (std::size_t lane = 0; lane < lanes; ++lane) some[lane] = points[std::min(i + lane, count - 1)];
    covariances[i / lanes] = covariance_around(some, neighborhoods);
  }
  for (std::size_t i = 0; i < count; i += lanes) {
    const Sym3& covariance = covariances[i / lanes];
    const Sym3 shape = shape_of(covariance) + outer(all(options.upright), all(options.upright));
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

HWY_EXPORT(fit_normals_in_run);
HWY_EXPORT(measure_shapes_in_block);

std::vector<Row> measure_shapes(const KdTree& tree, std::size_t neighbors) {
  std::vector<Row> shapes(tree.slots());
  parallel_for_blocks(padded(tree.size()), run_size, [&](std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(measure_shapes_in_block)(tree, neighbors, begin, end, shapes.data());
  });
  return shapes;
}

void fit_normals(const KdTree& tree, const NormalOptions& options, const std::int32_t* points, std::size_t count,
                 Row* normals, float* widths) {
  HWY_DYNAMIC_DISPATCH(fit_normals_in_run)(tree, options, points, count, normals, widths);
}

std::vector<Row> fit_normals(const KdTree& tree, const NormalOptions& options, std::vector<float>& widths) {
  std::vector<Row> normals(tree.slots());
  widths.resize(tree.slots());
  parallel_for_blocks(tree.size(), run_size, [&](std::size_t begin, std::size_t end) {
    std::int32_t points[run_size];
    std::iota(points, points + run_size, static_cast<std::int32_t>(begin));
    fit_normals(tree, options, points, end - begin, &normals[begin], &widths[begin]);
  });
  return normals;
}

}  // namespace scanfactor
#endif
