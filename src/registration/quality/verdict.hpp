// Whether to trust a pose: its degenerate directions (Zhang, Kaess and Singh 2016), its fit in the worst direction, and
// a sandwich estimate of its covariance (compare Censi 2007). docs/verdicts.md gives the rules.
#pragma once

#include "registration/local/free_axes.hpp"
#include "registration/quality/evidence.hpp"
#include "scan/pyramid.hpp"
#include "scanfactor/align.hpp"

namespace scanfactor {

inline bool is_bad(const Verdict& verdict) {
  return verdict.status == Status::poor_fit || verdict.status == Status::no_overlap;
}

/// A verdict in the coordinates of the source's origin.
struct Judgement {
  Verdict verdict;
  /// x' degeneracy x is the squared distance by which the weak part of a step x moves the points.
  Matrix6 degeneracy = Matrix6::Zero();
  /// How many of the source's points it calls for. If it was drawn from fewer, it is not final.
  std::size_t sample_size = 0;
  /// How many points fix the weakest direction. Each counts by its weight, and by how squarely it faces that way.
  double weakest_support = 0;
  /// The weighted sum of n n' over the points that agree, scaled from a sample to its whole scan.
  Eigen::Matrix3d agreeing_normals = Eigen::Matrix3d::Zero();
  /// The mean squared motion of the points that Evidence::scatter, and Evidence::patches, leave open.
  double noise_variance = 0, patch_variance = 0;
  /// Whether the solver's steps had become small.
  bool settled = false;

  bool is_bad() const { return scanfactor::is_bad(verdict); }
  /// A sample may have missed the few points that overlap, or that fix a direction, and so proves neither.
  bool needs_all_points() const { return is_bad() || verdict.status == Status::degenerate; }
};

/// What is asked of the evidence. The defaults are for a pair of scans, of which nothing else is known.
struct VerdictLimits {
  /// A direction is weak if less than this share of the squared motion along it crosses a surface. Higher calls a long
  /// street degenerate; lower lets the noise of normals fix a corridor.
  double least_observability = 0.008;
  /// Higher refuses right poses among traffic and trees; lower trusts a pose at which only some walls agree.
  double least_fit = 0.33;
};

/// A pose that was predicted needs less proof than a lone pair's.
inline constexpr VerdictLimits limits_when_predicted = {0.003, 0.2};

/// The verdict on a sample of the source. `settled` says that the solver's steps had become small.
Judgement judge_sample(const Pyramid& target, const Pyramid& source, std::size_t size, const Pose& T_target_source,
                       const FreeAxes& free_axes, bool settled);

/// The same on a sample that grows until the verdict is final.
Judgement judge(const Pyramid& target, const Pyramid& source, const Pose& T_target_source, const FreeAxes& free_axes,
                bool settled, std::size_t least_sample_size = 0);

/// The verdict from evidence that has been gathered at this pose. `radius` is the source's, as Pyramid::radius().
Judgement judge(const Evidence& evidence, double spacing, double radius, const Pose& T_target_source,
                const FreeAxes& free_axes, bool settled, const VerdictLimits& limits = {});

/// `evidence.shared`, less what noise alone gives it: `floor` times the motion. It is positive semi-definite.
Matrix6 observed_part(const Evidence& evidence, double floor);

/// The verdict for steps of the source cloud's own frame.
Verdict in_cloud_frame(Verdict verdict, const Pose& T_cloud_origin);

}  // namespace scanfactor
