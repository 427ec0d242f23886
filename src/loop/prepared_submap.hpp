// A submap made ready for matching, and the two ways to register a pair of them: from a pose, and from none.
#pragma once

#include "loop/submap.hpp"
#include "registration/pair.hpp"
#include "registration/quality/free_space.hpp"

namespace scanfactor {

/// Poses are between the submaps' frames. Threads may share one.
class PreparedSubmap {
 public:
  /// It refers to the submap.
  explicit PreparedSubmap(const Submap& submap);

  /// GICP of an even sample of `source`, for poses near this one.
  std::shared_ptr<const Cost> cost_of(const PreparedSubmap& source, const Pose& T_target_source) const;
  /// For a pose that the graph gave. The surfaces are compared only if free space casts doubt on it.
  Verdict verdict_at(const PreparedSubmap& source, const Pose& T_target_source) const;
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
  /// Those of the source's sample that this submap could have seen from the same side.
  std::shared_ptr<const ScanData> facing_sample_of(const PreparedSubmap& source, const Pose& T_target_source) const;
  std::shared_ptr<const Cost> cost_at(int level, const std::shared_ptr<const ScanData>& sample) const;
  FreeSpaceTally free_space_with(const PreparedSubmap& source, const Pose& T_target_source) const;

  const Submap& submap_;
  Scan scan_;
  std::shared_ptr<const ScanData> sample_;
};

}  // namespace scanfactor
