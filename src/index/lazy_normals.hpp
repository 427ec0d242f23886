// Normals that are fitted when a point is first matched. A sample matches a small share of its target's points.
#pragma once

#include <vector>

#include "common/made_once.hpp"
#include "index/normals.hpp"

namespace scanfactor {

/// A normal for each point of a tree, as fit_normals() gives it. It is the same whenever it is fitted, and any thread
/// may ask for it.
class LazyNormals {
 public:
  /// The tree must outlive this.
  LazyNormals(const KdTree& tree, const NormalOptions& options);
  /// For normals that are known already.
  explicit LazyNormals(std::vector<Row> normals);

  /// Fits those of at most `run_size` points that have none yet. The tree's none() may be among them.
  void fit(const std::int32_t* points, std::size_t count) const {
    if (!fitted_.is_complete()) fit_missing(points, count);
  }
  /// The same for any number, on all threads.
  void fit(const std::vector<std::int32_t>& points) const;

  /// In the tree's order. Read only those that fit() was called for.
  const Row* rows() const { return rows_.data(); }
  const std::vector<Row>& all() const;

  std::size_t memory_bytes() const { return bytes_in(rows_) + fitted_.memory_bytes(); }

 private:
  void fit_missing(const std::int32_t* points, std::size_t count) const;

  const KdTree* tree_ = nullptr;
  NormalOptions options_ = {};
  mutable std::vector<Row> rows_;
  mutable MadeOnce fitted_;
};

}  // namespace scanfactor
