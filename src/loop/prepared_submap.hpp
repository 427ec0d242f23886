// A submap made ready for matching, and the two ways to register a pair of them: from a pose, and from none.
#pragma once

#include "loop/submap.hpp"
#include "registration/pair.hpp"

namespace scanfactor {

/// Poses are between the submaps' frames. Threads may share one.
class PreparedSubmap {
 public:
  explicit PreparedSubmap(const Submap& submap);

  /// GICP of an even sample of `source`, at a level of this one's pyramid.
  std::shared_ptr<const Cost> cost_of(const PreparedSubmap& source, int level = 0) const;
  /// Coarse to fine, from a pose that may be off by `error` at the source's radius.
  PairAlignment align(const PreparedSubmap& source, const Pose& initial, double error, const FreeAxes& free_axes,
                      const VerdictLimits& limits = {}) const;
  /// From no pose. Empty unless one stands out.
  std::optional<Pose> search(const PreparedSubmap& source) const;
  /// As signature_of() gives it, for keypoints of this spacing.
  Eigen::VectorXf signature(double spacing) const;

  /// The largest error from which align() is sure to find the pose, and not another bay of a row.
  static double reach(double spacing) { return 6 * spacing; }

 private:
  Scan scan_;
  std::shared_ptr<const ScanData> fine_sample_, coarse_sample_;
  double radius_;
};

}  // namespace scanfactor
