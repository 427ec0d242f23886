#include "registration/quality/sample_size.hpp"

#include <algorithm>

namespace scanfactor {
namespace {

// Each of these gives the variance of a sample over the most that it may have. A sample of n points out of N differs
// from them all with a variance in proportion to 1/n - 1/N.

/// The few points that fix the weakest direction, such as a door frame in a corridor, must be in the sample in such
/// numbers that chance cannot have carried it over one of the verdict's limits.
double excess_for_verdict(const Evidence& evidence, const Judgement& judgement, double share_left_out) {
  // In standard deviations of a random sample. An even one varies half as much, so this is three of its own.
  constexpr double margin = 1.5;
  // A direction that rests on fewer may also have settled in the wrong place.
  constexpr double least_support = 10;
  const VerdictLimits limits;
  const double support = judgement.weakest_support, fit = judgement.verdict.fit;
  const double spare_support = support - limits.least_observability * evidence.motion(3, 3),
               spare_fit = fit - limits.least_fit;
  const double variance_of_fit = limits.least_fit * (1 - limits.least_fit) / support;
  const double for_limits =
      std::max(support / (spare_support * spare_support), variance_of_fit / (spare_fit * spare_fit));
  return share_left_out * std::max(margin * margin * for_limits, least_support / support);
}

/// The pose of all points has the noise of each point, and the errors that neighbours share. No sample averages the
/// second out, and in real scans it is the larger. A sample may move the pose by as much as both together.
double excess_for_pose(const Judgement& judgement, double share_left_out) {
  const double noise = judgement.noise_variance, shared = std::max(judgement.patch_variance - noise, 0.0);
  const double with_all_points = 2 * noise * (1 - share_left_out) + shared;
  return noise > 0 ? noise * share_left_out / with_all_points : 0;
}

}  // namespace

std::size_t sufficient_sample_size(const Evidence& evidence, const Judgement& judgement, std::size_t all_points) {
  if (evidence.points >= all_points || judgement.needs_all_points()) return all_points;
  const auto n = static_cast<double>(evidence.points), N = static_cast<double>(all_points);
  const double excess =
      std::max(excess_for_verdict(evidence, judgement, 1 - n / N), excess_for_pose(judgement, 1 - n / N));
  const double enough = 1 / (1 / N + (1 / n - 1 / N) / excess);
  // The variances are themselves rough, and each growth takes more passes.
  if (enough <= 1.25 * n) return evidence.points;
  // A sample holds the one of half its size, whose normals are fitted already.
  const double size = n * std::exp2(std::ceil(std::log2(enough / (1.25 * n))));
  return rounded_up_to_all(static_cast<std::size_t>(std::min(size, N)), all_points);
}

}  // namespace scanfactor
