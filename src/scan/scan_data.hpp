// A scan as the vector code reads it, with all that has been built of it so far.
#pragma once

#include <memory>
#include <vector>

#include "cloud/time_span.hpp"
#include "common/lazy.hpp"
#include "index/gaussian_voxels.hpp"
#include "index/kd_tree.hpp"
#include "index/lazy_normals.hpp"
#include "scan/intensities.hpp"
#include "scan/lazy_voxels.hpp"
#include "scanfactor/features.hpp"
#include "scanfactor/scan.hpp"

namespace scanfactor {

/// An estimated covariance has this variance along the normal, and 1 across it.
inline constexpr float normal_variance = 1e-3F;

inline SymmetricRows disc_across(const Row& n) {
  constexpr float k = normal_variance - 1;
  return {{1 + k * n.x * n.x, 1 + k * n.y * n.y, 1 + k * n.z * n.z}, {k * n.x * n.y, k * n.x * n.z, k * n.y * n.z}};
}

/// What a Scan holds. Points are floats relative to a double origin, so that UTM coordinates cost nothing, and every
/// array is in the tree's order.
class ScanData {
 public:
  /// Keeps every finite point of `cloud` but those so far from `origin` that their squares would overflow.
  /// `span` is that of the cloud's times before it was thinned.
  ScanData(const Cloud& cloud, const Eigen::Vector3d& origin, double spacing, int neighbors, const TimeSpan& span = {});
  /// The features as one cloud, and apart. A voxel size of 0 keeps them all.
  ScanData(const Features& features, const Eigen::Vector3d& origin, double spacing, double voxel_size, int neighbors);
  /// See sample_of(). `points` are the whole's, or the same after so slight a motion that their normals hold.
  ScanData(std::shared_ptr<const ScanData> whole, const std::vector<std::int32_t>& picked,
           const std::vector<Row>& points);

  /// Unless it has normals already, each point takes that of the nearest in a thinned scan with the same origin.
  void borrow_normals(const ScanData& thin);

  /// Says that the points are the outline of walls that run along `upright`, or by a zero that they are not, and how
  /// many of them give a normal.
  void set_upright(const Row& upright, std::size_t neighbors);

  /// Says that the points may lie far closer than the spacing, so that normals need spanning_normals().
  void mark_unthinned() { is_unthinned_ = true; }

  static const std::shared_ptr<const ScanData>& of(const Scan& scan) { return scan.data_; }
  /// A Scan that shares `data`, which is thinned at its spacing.
  static Scan as_scan(std::shared_ptr<const ScanData> data) { return {std::move(data), true}; }

  /// The points in the tree's order and the cloud's frame, with their intensities and times.
  Cloud cloud() const;

  std::size_t size() const { return tree_.size(); }
  /// Under 1 for a sample.
  double share_of_scan() const {
    return whole_ ? whole_->share_of_scan() * static_cast<double>(size()) / static_cast<double>(whole_->size()) : 1;
  }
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
  const std::vector<Row>& normals() const { return lazy_normals().all(); }
  const LazyNormals& lazy_normals() const;
  /// The cloud's own, or else a disc across each normal.
  const std::vector<SymmetricRows>& covariances() const;
  bool has_own_covariances() const { return own_thickness_.has_value(); }
  /// The median of the covariances' smallest variances.
  double thickness() const { return own_thickness_.value_or(normal_variance); }
  /// Points whose numbers differ by 1 or more are on different scan lines: their rings, or else their elevations.
  const std::vector<float>& scan_lines() const;
  const IntensityGradients& gradients() const;
  const GaussianVoxels& gaussian_voxels(const GaussianVoxels::Recipe& recipe) const;
  const LazyVoxels& vgicp_voxels(double resolution) const;

  std::size_t memory_bytes() const;

 private:
  std::unique_ptr<LazyNormals> estimated_normals() const;
  void take_normals(const Cloud& cloud);
  void take_covariances(const Cloud& cloud);

  std::shared_ptr<const ScanData> whole_;  ///< Of a sample.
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
  Lazy<std::unique_ptr<LazyNormals>> normals_;
  Lazy<std::vector<float>> scan_lines_;
  Lazy<IntensityGradients> gradients_;
  Lazy<std::vector<SymmetricRows>> covariances_;
  std::optional<double> own_thickness_;
  LazyMap<GaussianVoxels::Recipe, GaussianVoxels> gaussian_voxels_;
  LazyMap<double, std::unique_ptr<LazyVoxels>> vgicp_voxels_;
};

/// `count` of the scan's points, evenly spread, or the scan itself if it has no more. They keep all that they have in
/// the scan: their normals are fitted to their neighbours there.
std::shared_ptr<const ScanData> sample_of(const std::shared_ptr<const ScanData>& scan, std::size_t count);

Cloud points_of_both(const Features& features);

void check(const ScanOptions& options);

}  // namespace scanfactor
