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

void grow(KdTree::Box& box, const Row& low, const Row& high) {
  using Lanes = Eigen::Array4f;
  Lanes::MapAligned(&box.low.x) = Lanes::MapAligned(&box.low.x).min(Lanes::MapAligned(&low.x));
  Lanes::MapAligned(&box.high.x) = Lanes::MapAligned(&box.high.x).max(Lanes::MapAligned(&high.x));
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
    grow(whole, box.low, box.high);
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

Columns offsets_in_reach(const Cloud& cloud, const Eigen::Vector3d& origin, std::vector<std::uint32_t>& kept) {
  Columns offsets;
  for (Buffer<float>* column : {&offsets.x, &offsets.y, &offsets.z}) column->resize(padded(cloud.size()));
  const double x0 = origin.x(), y0 = origin.y(), z0 = origin.z();
  const auto in_reach = [](double x, double y, double z) { return x * x + y * y + z * z < 1e24; };
  std::size_t count = 0;
  for (const Eigen::Vector3d& point : cloud.points) {
    const double x = point.x() - x0, y = point.y() - y0, z = point.z() - z0;
    if (!in_reach(x, y, z)) continue;
    offsets.x[count] = static_cast<float>(x), offsets.y[count] = static_cast<float>(y);
    offsets.z[count++] = static_cast<float>(z);
  }
  for (Buffer<float>* column : {&offsets.x, &offsets.y, &offsets.z}) column->resize(count);
  for (std::uint32_t i = 0; count < cloud.size() && i < cloud.size(); ++i) {
    if (in_reach(cloud.points[i].x() - x0, cloud.points[i].y() - y0, cloud.points[i].z() - z0)) kept.push_back(i);
  }
  return offsets;
}

KdTree::KdTree(Columns points) : columns_(std::move(points)) {
  const std::size_t count = columns_.x.size();
  if (padded(count) >= std::numeric_limits<std::int32_t>::max()) {
    throw std::invalid_argument("a scan can hold 2.1 billion points at most");
  }
  pad_columns();
  nodes_ = nodes_over(split_into_leaves(columns_, count, order_));
  set_rows();
}

KdTree::KdTree(const std::vector<Row>& in_tree_order, const std::vector<std::int32_t>& picked)
    : order_(picked.begin(), picked.end()) {
  for (Buffer<float>* column : {&columns_.x, &columns_.y, &columns_.z})
    column->reserve(padded(size())), column->resize(size());
  std::vector<Box> leaves(padded(size()) / leaf_size, no_box);
  for (std::size_t i = 0; i < size(); ++i) {
    const Row& point = in_tree_order[picked[i]];
    columns_.x[i] = point.x, columns_.y[i] = point.y, columns_.z[i] = point.z;
    grow(leaves[i / leaf_size], point, point);
  }
  pad_columns();
  nodes_ = nodes_over(leaves);
  set_rows();
}

void KdTree::pad_columns() {
  for (Buffer<float>* column : {&columns_.x, &columns_.y, &columns_.z}) {
    while (column->size() % leaf_size != 0) column->push_back(column->back());
  }
}

void KdTree::set_rows() {
  points_.resize(slots());
  const float *x = columns_.x.data(), *y = columns_.y.data(), *z = columns_.z.data();
  Row* const rows = points_.data();
  for (std::size_t i = 0, count = size(); i < count; ++i) rows[i].x = x[i], rows[i].y = y[i], rows[i].z = z[i];
  constexpr float out_of_reach = 1e30F;
  for (std::size_t i = size(); i < padded(size()); ++i) rows[i] = {out_of_reach, out_of_reach, out_of_reach};
}

}  // namespace scanfactor
