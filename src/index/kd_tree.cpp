#include "index/kd_tree.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "common/simd/convert.hpp"
#include "index/tree_builder.hpp"

namespace scanfactor {

std::vector<Row> offsets_in_reach(const Cloud& cloud, const Eigen::Vector3d& origin, std::vector<std::uint32_t>& kept) {
  const auto in_reach = [&](const Eigen::Vector3d& point) { return (point - origin).squaredNorm() < 1e24; };
  std::vector<Row> offsets(cloud.size());
  std::size_t count = 0;
  for (const Eigen::Vector3d& point : cloud.points) {
    if (in_reach(point)) offsets[count++] = to_row(point - origin);
  }
  offsets.resize(count);
  for (std::uint32_t i = 0; offsets.size() < cloud.size() && i < cloud.size(); ++i) {
    if (in_reach(cloud.points[i])) kept.push_back(i);
  }
  return offsets;
}

KdTree::KdTree(const std::vector<Row>& points) {
  const std::size_t count = points.size();
  if (padded(count) >= std::numeric_limits<std::int32_t>::max()) {
    throw std::invalid_argument("a scan can hold 2.1 billion points at most");
  }
  for (std::vector<float>* column : {&columns_.x, &columns_.y, &columns_.z}) column->resize(padded(count));
  order_.resize(padded(count));
  for (std::uint32_t i = 0; i < count; ++i) {
    columns_.x[i] = points[i].x, columns_.y[i] = points[i].y, columns_.z[i] = points[i].z;
    order_[i] = i;
  }
  nodes_ = split_into_leaves(columns_, order_, count);
  order_.resize(count);

  constexpr float out_of_reach = 1e30F;
  points_.assign(slots(), {out_of_reach, out_of_reach, out_of_reach});
  points_.back() = {};
  for (std::size_t i = 0; i < count; ++i) points_[i] = points[order_[i]];
}

}  // namespace scanfactor
