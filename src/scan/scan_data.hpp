#pragma once

#include <memory>
#include <vector>

#include "index/kd_tree.hpp"
#include "index/voxel_map.hpp"
#include "scanfactor/scan.hpp"
#include "support/lazy.hpp"

namespace scanfactor {

/// An estimated covariance has this variance along the normal, and 1 across it.
inline constexpr float normal_variance = 1e-3F;

/// What a Scan holds. Points are floats relative to a double origin, so that UTM coordinates cost nothing, and every
/// array is in the tree's order.
class ScanData {
 public:
  struct Covariances {
    std::vector<SymmetricRows> rows;
    double thickness = normal_variance;  ///< The median of the smallest variances.
  };

  /// Keeps every finite point of `cloud` but those so far from `origin` that their squares would overflow.
  ScanData(const Cloud& cloud, const Eigen::Vector3d& origin, double spacing, int neighbors);
  /// At most `count` of `whole`'s points, evenly spread, with the normals that they have there and no other field.
  ScanData(const ScanData& whole, std::size_t count);

  static const std::shared_ptr<const ScanData>& of(const Scan& scan) { return scan.data_; }

  std::size_t size() const { return tree_.size(); }
  const Eigen::Vector3d& origin() const { return origin_; }
  double spacing() const { return spacing_; }
  const KdTree& tree() const { return tree_; }
  /// Where a point stood in the cloud.
  std::size_t cloud_index(std::size_t point) const {
    return kept_.empty() ? tree_.order()[point] : kept_[tree_.order()[point]];
  }

  /// As fit_normals() gives them.
  const std::vector<Row>& normals() const;
  const Covariances& covariances() const;
  const VoxelMap& voxel_map(const VoxelMap::Recipe& recipe) const;

  std::size_t memory_bytes() const;

 private:
  std::vector<Row> estimated_normals() const;
  void take_normals(const Cloud& cloud);
  void take_covariances(const Cloud& cloud);

  Eigen::Vector3d origin_;
  double spacing_;
  std::size_t neighbors_;
  std::vector<std::uint32_t> kept_;  ///< Empty if no point was left out.
  KdTree tree_;
  Lazy<std::vector<Row>> normals_;
  Lazy<Covariances> covariances_;
  LazyMap<VoxelMap::Recipe, VoxelMap> voxel_maps_;
};

void check(const ScanOptions& options);

}  // namespace scanfactor
