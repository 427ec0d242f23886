#include "index/kd_tree.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "common/simd/convert.hpp"
#include "index/tree_builder.hpp"

namespace scanfactor {
namespace {

constexpr int splits_in_a_node = 4;
static_assert(KdTree::Node::width == 1 << splits_in_a_node);

constexpr KdTree::Box no_box = {{HUGE_VALF, HUGE_VALF, HUGE_VALF}, {-HUGE_VALF, -HUGE_VALF, -HUGE_VALF}};

KdTree::Box around(const KdTree::Box& a, const KdTree::Box& b) {
  return {{std::min(a.low.x, b.low.x), std::min(a.low.y, b.low.y), std::min(a.low.z, b.low.z)},
          {std::max(a.high.x, b.high.x), std::max(a.high.y, b.high.y), std::max(a.high.z, b.high.z)}};
}

/// Adds the nodes over the leaves from `begin` to `end`, which took at most `splits` rounds, and gives their box.
KdTree::Box add_nodes(const std::vector<KdTree::Box>& leaves, std::size_t begin, std::size_t end, int splits,
                      std::vector<KdTree::Node>& nodes) {
  constexpr std::size_t width = KdTree::Node::width;
  // The root takes the odd rounds, so that the many nodes below it are full.
  const int below = (splits - 1) / splits_in_a_node * splits_in_a_node;
  std::size_t ends[width + 1];
  std::fill_n(ends, width + 1, end);
  ends[0] = begin;
  for (std::size_t children = 1 << (splits - below), step = children; step > 1; step /= 2) {
    for (std::size_t i = 0; i < children; i += step) ends[i + step / 2] = ends[i] + (ends[i + step] - ends[i]) / 2;
  }

  const std::size_t index = nodes.size();
  nodes.emplace_back();
  KdTree::Box whole = no_box;
  for (std::size_t child = 0, i = 0; child < width; ++child, ++i) {
    while (i < width && ends[i] == ends[i + 1]) ++i;
    KdTree::Box box = no_box;
    if (i < width) {
      nodes[index].children[child] = static_cast<std::int32_t>(below > 0 ? -nodes.size() : ends[i] * KdTree::leaf_size);
      box = below > 0 ? add_nodes(leaves, ends[i], ends[i + 1], below, nodes) : leaves[ends[i]];
    }
    for (std::size_t axis = 0; axis < 3; ++axis)
      nodes[index].low[axis][child] = box.low[axis], nodes[index].high[axis][child] = box.high[axis];
    whole = around(whole, box);
  }
  return whole;
}

std::vector<KdTree::Node> nodes_over(const std::vector<KdTree::Box>& leaves) {
  std::vector<KdTree::Node> nodes;
  nodes.reserve(leaves.size() / (KdTree::Node::width / 2 - 1) + 1);
  int splits = 1;
  while (std::size_t{1} << splits < leaves.size()) ++splits;
  add_nodes(leaves, 0, leaves.size(), splits, nodes);
  return nodes;
}

}  // namespace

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
  nodes_ = nodes_over(split_into_leaves(columns_, order_, count));
  order_.resize(count);

  constexpr float out_of_reach = 1e30F;
  points_.resize(slots());
  for (std::size_t i = 0; i < count; ++i) points_[i] = points[order_[i]];
  for (std::size_t i = count; i < padded(count); ++i) points_[i] = {out_of_reach, out_of_reach, out_of_reach};
}

}  // namespace scanfactor
