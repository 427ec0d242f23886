#include "index/kd_tree.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "common/parallel.hpp"
#include "common/simd/convert.hpp"

namespace scanfactor {
namespace {

using Indices = std::vector<std::uint32_t>;

/// A float's leading 24 bits, as a number that sorts as the floats do.
std::uint32_t sort_key(float value) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &value, sizeof(bits));
  return (bits ^ (-(bits >> 31) | 0x80000000)) >> 8;
}

/// A radix sort along each axis. Points that are nearly level may stay out of order, which at worst makes two boxes
/// overlap a little. The axes take turns, since a run of equal digits makes each step wait for the one before.
std::array<Indices, 3> sorted_along_axes(const std::vector<Row>& points) {
  const std::size_t count = points.size();
  std::array<Indices, 3> keys = {Indices(count), Indices(count), Indices(count)}, sorted = keys, spare = keys;
  std::uint32_t starts[3][3][256] = {};
  for (std::uint32_t i = 0; i < count; ++i) {
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      const std::uint32_t key = keys[axis][i] = sort_key(points[i][axis]);
      ++starts[0][axis][key & 255], ++starts[1][axis][key >> 8 & 255], ++starts[2][axis][key >> 16];
      sorted[axis][i] = i;
    }
  }
#pragma GCC unroll 3
  for (int digit = 0; digit < 3; ++digit) {
    for (std::uint32_t* next : starts[digit]) std::exclusive_scan(next, next + 256, next, 0U);
    for (std::size_t i = 0; i < count; ++i) {
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis) {
        const std::uint32_t point = sorted[axis][i];
        spare[axis][starts[digit][axis][keys[axis][point] >> 8 * digit & 255]++] = point;
      }
    }
    sorted.swap(spare);
  }
  return sorted;
}

inline void widen(KdTree::Node& box, const Row& low, const Row& high) {
  box.low = {std::min(box.low.x, low.x), std::min(box.low.y, low.y), std::min(box.low.z, low.z)};
  box.high = {std::max(box.high.x, high.x), std::max(box.high.y, high.y), std::max(box.high.z, high.z)};
}

std::size_t leaves_for(std::size_t points) { return (points + KdTree::leaf_size - 1) / KdTree::leaf_size; }

/// Sorts the points along each axis once, and keeps every node's points in all three orders. A median then takes no
/// search, and a split no branch that depends on the data.
class TreeBuilder {
 public:
  TreeBuilder(const std::vector<Row>& points, KdTree::Node* nodes, Indices& order)
      : points_(points), nodes_(nodes), order_(order), sorted_(sorted_along_axes(points)) {
    for (int axis = 0; axis < 3; ++axis) {
      ranks_[axis].resize(points.size());
      for (std::uint32_t rank = 0; rank < points.size(); ++rank) ranks_[axis][sorted_[axis][rank]] = rank;
    }
  }

  void build(std::size_t index, std::size_t begin, std::size_t end) {
    const int axis = longest_axis(begin, end);
    if (end - begin <= KdTree::leaf_size) {
      nodes_[index] = leaf(axis, begin, end);
      return;
    }
    const std::size_t left_leaves = leaves_for(end - begin) / 2;
    const std::size_t middle = begin + left_leaves * KdTree::leaf_size;
    const std::size_t right = index + 2 * left_leaves;
    for (const int other : {(axis + 1) % 3, (axis + 2) % 3}) {
      split(sorted_[other].data(), begin, end, ranks_[axis].data(), ranks_[axis][sorted_[axis][middle]]);
    }
    const auto build_side = [&](std::size_t side) {
      side == 0 ? build(index + 1, begin, middle) : build(right, middle, end);
    };
    if (end - begin >= points_worth_a_thread) {
      parallel_for(2, build_side);
    } else {
      build_side(0);
      build_side(1);
    }
    KdTree::Node& node = nodes_[index] = nodes_[index + 1];
    node.split = (node.high[axis] + nodes_[right].low[axis]) / 2;
    node.first = static_cast<std::int32_t>(right);
    node.axis = axis;
    widen(node, nodes_[right].low, nodes_[right].high);
  }

 private:
  /// Below this, handing a subtree to a thread takes longer than building it.
  static constexpr std::size_t points_worth_a_thread = 4096;

  int longest_axis(std::size_t begin, std::size_t end) const {
    const auto side = [&](int axis) {
      return points_[sorted_[axis][end - 1]][axis] - points_[sorted_[axis][begin]][axis];
    };
    const float x = side(0), y = side(1), z = side(2);
    return z > std::max(x, y) ? 2 : static_cast<int>(y > x);
  }

  /// Its points run along `axis`: narrower vectors take half a leaf at a time, which should be compact too.
  KdTree::Node leaf(int axis, std::size_t begin, std::size_t end) {
    const Row& first = points_[sorted_[axis][begin]];
    KdTree::Node node = {first, first, static_cast<std::int32_t>(begin)};
    for (std::size_t i = begin; i < end; ++i) {
      const Row& point = points_[order_[i] = sorted_[axis][i]];
      widen(node, point, point);
    }
    return node;
  }

  /// A stable partition. This part of the final order is not yet written, and holds the upper side meanwhile.
  void split(std::uint32_t* indices, std::size_t begin, std::size_t end, const std::uint32_t* ranks,
             std::uint32_t cut) {
    std::uint32_t *lower = indices + begin, *upper = &order_[begin];
    for (std::size_t i = begin; i < end; ++i) {
      const std::uint32_t point = *lower = *upper = indices[i];
      const auto below = static_cast<std::size_t>(ranks[point] < cut);
      lower += below;
      upper += 1 - below;
    }
    std::copy(&order_[begin], upper, lower);
  }

  const std::vector<Row>& points_;
  KdTree::Node* nodes_;
  Indices& order_;
  std::array<Indices, 3> sorted_, ranks_;
};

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
  order_.resize(count);
  if (count > 0) {
    nodes_.resize(2 * leaves_for(count) - 1);
    TreeBuilder(points, nodes_.data(), order_).build(0, 0, count);
  }

  constexpr float out_of_reach = 1e30F;
  points_.assign(slots(), {out_of_reach, out_of_reach, out_of_reach});
  points_.back() = {};
  for (std::size_t i = 0; i < count; ++i) points_[i] = points[order_[i]];
  for (std::vector<float>* column : {&columns_.x, &columns_.y, &columns_.z}) column->resize(padded(count));
  for (std::size_t i = 0; i < padded(count); ++i) {
    const Row& point = points_[std::min(i, count - 1)];
    columns_.x[i] = point.x;
    columns_.y[i] = point.y;
    columns_.z[i] = point.z;
  }
}

}  // namespace scanfactor
