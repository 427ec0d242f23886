// Whether to trust a pose: its degenerate directions (Zhang, Kaess and Singh 2016), its fit in the worst direction, and
// a sandwich estimate of its covariance (compare Censi 2007). docs/verdicts.md gives the rules.
#pragma once

#include "registration/local/free_axes.hpp"
#include "scan/pyramid.hpp"
#include "scanfactor/align.hpp"

namespace scanfactor {

/// A verdict in the coordinates of the source's origin.
struct Judgement {
  Verdict verdict;
  /// x' degeneracy x is the squared distance by which the weak part of a step x moves the points.
  Matrix6 degeneracy = Matrix6::Zero();

  bool is_bad() const { return verdict.status == Status::poor_fit || verdict.status == Status::no_overlap; }
};

/// `settled` says that the solver's steps had become small.
Judgement judge(const Pyramid& target, const Pyramid& source, const Pose& T_target_source, const FreeAxes& free_axes,
                bool settled);
/// The same from geometry alone. `radius` is the source's, as Pyramid::radius().
Judgement judge(const ScanData& target, const ScanData& source, double radius, const Pose& T_target_source,
                const FreeAxes& free_axes, bool settled);

/// The verdict for steps of the source cloud's own frame.
Verdict in_cloud_frame(Verdict verdict, const Pose& T_cloud_origin);

}  // namespace scanfactor
