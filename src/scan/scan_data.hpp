// A scan as the vector code reads it, with all that has been built of it so far.
#pragma once

#include <memory>
#include <vector>

#include "cloud/time_span.hpp"
#include "common/lazy.hpp"
#include "index/gaussian_voxels.hpp"
#include "index/kd_tree.hpp"
#include "scan/intensities.hpp"
#include "scanfactor/features.hpp"
#include "scanfactor/scan.hpp"

namespace scanfactor {

/// An estimated covariance has this variance along the normal, and 1 across it.
inline constexpr float normal_variance = 1e-3F;

/// What a Scan holds. Points are floats relative to a double origin, so that UTM coordinates cost nothing, and every
/// array is in the tree's order.
class ScanData {
 public:
  /// Keeps every finite point of `cloud` but those so far from `origin` that their squares would overflow.
  /// `span` is that of the cloud's times before it was thinned.
  ScanData(const Cloud& cloud, const Eigen::Vector3d& origin, double spacing, int neighbors, const TimeSpan& span = {});
  /// The features as one cloud, and apart. A voxel size of 0 keeps them all.
  ScanData(const Features& features, const Eigen::Vector3d& origin, double spacing, double voxel_size, int neighbors);
  /// At most `count` of `whole`'s points, evenly spread, with the normals that they have there and no other field.
  ScanData(const ScanData& whole, std::size_t count);

  /// Unless it has normals already, each point takes that of the nearest in a thinned scan with the same origin.
  void borrow_normals(const ScanData& thin);

  /// Says that the points may lie far closer than the spacing, so that normals need spanning_normals().
  void mark_unthinned() { is_unthinned_ = true; }

  static const std::shared_ptr<const ScanData>& of(const Scan& scan) { return scan.data_; }
  /// A Scan that shares `data`, which is thinned at its spacing.
  static Scan as_scan(std::shared_ptr<const ScanData> data) { return {std::move(data), true}; }

  /// The points in the tree's order and the cloud's frame, with their intensities and times.
  Cloud cloud() const;

  std::size_t size() const { return tree_.size(); }
  const Eigen::Vector3d& origin() const { return origin_; }
  double spacing() const { return spacing_; }
  int neighbors() const { return static_cast<int>(neighbors_); }
  const KdTree& tree() const { return tree_; }
  /// Where a point stood in the cloud.
  std::size_t cloud_index(std::size_t point) const {
    return kept_.empty() ? tree_.order()[point] : kept_[tree_.order()[point]];
  }

  // These are empty or null if the cloud had no such field.
  const Intensities& intensities() const { return intensities_; }
  /// From -1 at the start of the sweep to 1 at its end.
  const std::vector<float>& phases() const { return phases_; }
  const TimeSpan& span() const { return span_; }
  const std::vector<std::int32_t>& rings() const { return rings_; }
  const std::shared_ptr<const ScanData>& edges() const { return edges_; }
  const std::shared_ptr<const ScanData>& planes() const { return planes_; }

  /// As fit_normals() gives them.
  const std::vector<Row>& normals() const;
  /// The cloud's own, or else a disc across each normal.
  const std::vector<SymmetricRows>& covariances() const;
  bool has_own_covariances() const { return own_thickness_.has_value(); }
  /// The median of the covariances' smallest variances.
  double thickness() const { return own_thickness_.value_or(normal_variance); }
  /// Points whose numbers differ by 1 or more are on different scan lines: their rings, or else their elevations.
  const std::vector<float>& scan_lines() const;
  const IntensityGradients& gradients() const;
  const GaussianVoxels& gaussian_voxels(const GaussianVoxels::Recipe& recipe) const;

  std::size_t memory_bytes() const;

 private:
  std::vector<Row> estimated_normals() const;
  void take_normals(const Cloud& cloud);
  void take_covariances(const Cloud& cloud);

  Eigen::Vector3d origin_;
  double spacing_;
  std::size_t neighbors_;
  bool is_unthinned_ = false;
  TimeSpan span_;
  std::vector<std::uint32_t> kept_;  ///< Empty if no point was left out.
  KdTree tree_;
  Intensities intensities_;
  std::vector<float> phases_;
  std::vector<std::int32_t> rings_;
  std::shared_ptr<const ScanData> edges_, planes_;
  Lazy<std::vector<Row>> normals_;
  Lazy<std::vector<float>> scan_lines_;
  Lazy<IntensityGradients> gradients_;
  Lazy<std::vector<SymmetricRows>> covariances_;
  std::optional<double> own_thickness_;
  LazyMap<GaussianVoxels::Recipe, GaussianVoxels> gaussian_voxels_;
};

Cloud points_of_both(const Features& features);

void check(const ScanOptions& options);

}  // namespace scanfactor
