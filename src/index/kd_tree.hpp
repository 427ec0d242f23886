// Exact nearest-neighbour search (Bentley 1975), where the point-based methods spend most of an iteration.
#pragma once

#include <cstdint>
#include <vector>

#include "common/simd/rows.hpp"
#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// A k-d tree laid out for searching a whole vector of nearby queries at once (index/search-inl.hpp).
/// It puts the points in the order of its leaves, so a run of them is also such a vector of queries.
class KdTree {
 public:
  static constexpr std::size_t leaf_size = max_lanes;

  struct Box {
    Row low, high;
  };

  /// Four rounds of splits as one node, so that a search compares all of its children at once.
  struct alignas(64) Node {
    static constexpr std::size_t width = max_lanes;

    /// The children's boxes, axis by axis. A child that is missing lies at infinity.
    float low[3][width], high[3][width];
    /// A leaf's first point, or the negated index of a node.
    std::int32_t children[width];

    Box box(std::size_t child) const {
      return {{low[0][child], low[1][child], low[2][child]}, {high[0][child], high[1][child], high[2][child]}};
    }
  };

  /// The points must be finite.
  explicit KdTree(Columns points);
  /// Some of another tree's points, by ascending indices. They keep that order, so this takes no splitting. If they
  /// have moved since, a search is still exact.
  KdTree(const std::vector<Row>& in_tree_order, const std::vector<std::int32_t>& picked);

  std::size_t size() const { return order_.size(); }
  /// The index that stands for no point. Arrays in the tree's order have a harmless entry there.
  std::int32_t none() const { return static_cast<std::int32_t>(padded(size())); }
  /// The length of such an array.
  std::size_t slots() const { return padded(size()) + 1; }

  /// The first is the root.
  const std::vector<Node>& nodes() const { return nodes_; }
  /// The last leaf is filled up with points that no search finds.
  const std::vector<Row>& points() const { return points_; }
  /// The same points, filled up with copies of the last.
  const Columns& columns() const { return columns_; }
  /// Where each point stood in the input.
  const std::vector<std::uint32_t>& order() const { return order_; }

  std::size_t memory_bytes() const { return bytes_in(nodes_, points_, columns_.x, columns_.y, columns_.z, order_); }

 private:
  void pad_columns();
  void set_rows();

  std::vector<Node> nodes_;
  std::vector<Row> points_;
  Columns columns_;
  std::vector<std::uint32_t> order_;
};

/// A cloud's points as a tree takes them: floats from `origin`, but for those whose squares would overflow. If any is
/// left out, `kept` gets the indices of the rest.
Columns offsets_in_reach(const Cloud& cloud, const Eigen::Vector3d& origin, std::vector<std::uint32_t>& kept);

/// The `count` points nearest to one query and within `max_distance` of it, the nearest first.
std::vector<std::size_t> find_neighbors(const KdTree& tree, const Row& query, std::size_t count, float max_distance);

/// For each of `queries` (padded) moved by `T`, the nearest point of the tree within `max_distance`, or its none().
std::vector<std::int32_t> find_nearest(const KdTree& tree, const Columns& queries, const Motion& T, float max_distance);

}  // namespace scanfactor
