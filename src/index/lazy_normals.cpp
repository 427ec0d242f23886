#include "index/lazy_normals.hpp"

#include <numeric>

#include "common/parallel.hpp"

namespace scanfactor {

LazyNormals::LazyNormals(const KdTree& tree, const NormalOptions& options)
    : tree_(&tree), options_(options), rows_(tree.slots()), fitted_(tree.slots()) {
  for (std::size_t i = tree.size(); i < tree.slots(); ++i) fitted_.mark_made(i);
}

LazyNormals::LazyNormals(std::vector<Row> normals) : rows_(std::move(normals)), fitted_(0) {}

void LazyNormals::fit_missing(const std::int32_t* points, std::size_t count) const {
  Row fitted[run_size];
  fitted_.make_missing(
      points, count,
      [&](const std::int32_t* missing, std::size_t found) { fit_normals(*tree_, options_, missing, found, fitted); },
      [&, rows = rows_.data()](std::size_t i, std::int32_t point) { rows[point] = fitted[i]; });
}

void LazyNormals::fit(const std::vector<std::int32_t>& points) const {
  if (fitted_.is_complete()) return;
  parallel_for_blocks(points.size(), run_size,
                      [&](std::size_t begin, std::size_t end) { fit(&points[begin], end - begin); });
}

const std::vector<Row>& LazyNormals::all() const {
  if (fitted_.is_complete()) return rows_;
  std::vector<std::int32_t> every(tree_->size());
  std::iota(every.begin(), every.end(), 0);
  fit(every);
  fitted_.mark_complete();
  return rows_;
}

}  // namespace scanfactor
