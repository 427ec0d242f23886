#include "index/kd_tree.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>

#include "support/parallel.hpp"

namespace scanfactor {
namespace {

struct alignas(16) NumberedPoint {
  std::array<float, 3> at;
  std::uint32_t number;
};

/// Moves the points below `pivot` to the front and returns where they end. No branch depends on the data.
NumberedPoint* partition_below(NumberedPoint* first, NumberedPoint* last, int axis, float pivot) {
  NumberedPoint* boundary = first;
  for (NumberedPoint* point = first; point != last; ++point) {
    const bool below = point->at[axis] < pivot;
    std::swap(*point, *boundary);
    boundary += below ? 1 : 0;
  }
  return boundary;
}

/// Leaves no point before `cut` that is above one after it. Several times as fast as std::nth_element, which takes over
/// where equal coordinates stop the progress.
void cut_at(NumberedPoint* first, NumberedPoint* cut, NumberedPoint* last, int axis) {
  for (int bad_pivots = 0; first != cut && last != cut;) {
    const std::ptrdiff_t count = last - first;
    const float a = first[count / 4].at[axis], b = first[count / 2].at[axis], c = first[count * 3 / 4].at[axis];
    const float pivot = count <= 2 ? std::max(a, b) : std::max(std::min(a, b), std::min(std::max(a, b), c));
    NumberedPoint* boundary = partition_below(first, last, axis, pivot);
    (boundary <= cut ? first : last) = boundary;
    if (last - first > count - 1 - count / 16 && ++bad_pivots > 3) {
      std::nth_element(first, cut, last, [axis](const auto& p, const auto& q) { return p.at[axis] < q.at[axis]; });
      return;
    }
  }
}

KdTree::Node box_around(const NumberedPoint* first, const NumberedPoint* last) {
  std::array<float, 3> low = first->at, high = first->at;
  for (const NumberedPoint* point = first; point != last; ++point) {
    low = {std::min(low[0], point->at[0]), std::min(low[1], point->at[1]), std::min(low[2], point->at[2])};
    high = {std::max(high[0], point->at[0]), std::max(high[1], point->at[1]), std::max(high[2], point->at[2])};
  }
  return {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}

int longest_axis(const KdTree::Node& box) {
  const std::array<float, 3> sides = {box.high.x - box.low.x, box.high.y - box.low.y, box.high.z - box.low.z};
  return static_cast<int>(std::max_element(sides.begin(), sides.end()) - sides.begin());
}

std::size_t leaves_for(std::size_t points) { return (points + KdTree::leaf_size - 1) / KdTree::leaf_size; }

struct TreeBuilder {
  static constexpr std::size_t points_worth_a_thread = 2048;

  NumberedPoint* points;
  KdTree::Node* nodes;

  void build(std::size_t index, std::size_t begin, std::size_t end) const {
    KdTree::Node& node = nodes[index] = box_around(points + begin, points + end);
    const int axis = longest_axis(node);
    if (end - begin <= KdTree::leaf_size) {
      node.first = static_cast<std::int32_t>(begin);
      // Narrower vectors take half a leaf at a time, which should be compact too.
      cut_at(points + begin, points + std::min(end, begin + KdTree::leaf_size / 2), points + end, axis);
      return;
    }
    const std::size_t left_leaves = leaves_for(end - begin) / 2;
    const std::size_t middle = begin + left_leaves * KdTree::leaf_size;
    const std::size_t right = index + 2 * left_leaves;
    cut_at(points + begin, points + middle, points + end, axis);

    const auto build_side = [&](std::size_t side) {
      side == 0 ? build(index + 1, begin, middle) : build(right, middle, end);
    };
    if (end - begin >= points_worth_a_thread) {
      parallel_for(2, build_side);
    } else {
      build_side(0);
      build_side(1);
    }
    node.first = static_cast<std::int32_t>(right);
    node.axis = axis;
    node.split = (nodes[index + 1].high[axis] + nodes[right].low[axis]) / 2;
  }
};

}  // namespace

KdTree::KdTree(const std::vector<Row>& points) {
  const std::size_t count = points.size();
  if (padded(count) >= std::numeric_limits<std::int32_t>::max()) {
    throw std::invalid_argument("a scan can hold 2.1 billion points at most");
  }
  std::vector<NumberedPoint> numbered(count);
  for (std::uint32_t i = 0; i < count; ++i) numbered[i] = {{points[i].x, points[i].y, points[i].z}, i};
  if (count > 0) {
    nodes_.resize(2 * leaves_for(count) - 1);
    TreeBuilder{numbered.data(), nodes_.data()}.build(0, 0, count);
  }

  order_.resize(count);
  constexpr float out_of_reach = 1e30F;
  points_.assign(slots(), {out_of_reach, out_of_reach, out_of_reach});
  points_.back() = {};
  for (std::size_t i = 0; i < count; ++i) {
    order_[i] = numbered[i].number;
    points_[i] = points[order_[i]];
  }
  for (std::vector<float>* column : {&columns_.x, &columns_.y, &columns_.z}) column->resize(padded(count));
  for (std::size_t i = 0; i < padded(count); ++i) {
    const Row& point = points_[std::min(i, count - 1)];
    columns_.x[i] = point.x;
    columns_.y[i] = point.y;
    columns_.z[i] = point.z;
  }
}

}  // namespace scanfactor
