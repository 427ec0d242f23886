#include "loop/prepared_submap.hpp"

#include "cost/lidar/make_cost.hpp"
#include "registration/global/search.hpp"
#include "registration/global/signature.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

/// Time grows with these, and precision only with their root.
constexpr std::size_t fine_submap_points = 4096, coarse_submap_points = 1024;
/// The scales of keypoints that a search tries. Later ones are for small overlaps, which make poor loops.
constexpr std::size_t scales_searched = 2;

Scan scan_of(const Submap& submap) {
  Cloud cloud;
  cloud.points.reserve(submap.points.size());
  for (const Eigen::Vector3f& point : submap.points) cloud.points.emplace_back(point.cast<double>());
  return ScanData::as_scan(
      std::make_shared<ScanData>(cloud, Eigen::Vector3d::Zero(), submap.spacing, ScanOptions().neighbors));
}

}  // namespace

PreparedSubmap::PreparedSubmap(const Submap& submap)
    : scan_(scan_of(submap)),
      fine_sample_(sample_of(ScanData::of(scan_), fine_submap_points)),
      coarse_sample_(sample_of(fine_sample_, coarse_submap_points)),
      radius_(submap.radius) {}

std::shared_ptr<const Cost> PreparedSubmap::cost_of(const PreparedSubmap& source, int level) const {
  CostOptions options = with_defaults({}, std::ldexp(std::max(scan_.spacing(), source.scan_.spacing()), level));
  if (level > 0) *options.kernel_scale *= 3;  // A narrow kernel reaches nowhere.
  return make_scan_cost(ScanData::of(scan_.level(level)), level == 0 ? source.fine_sample_ : source.coarse_sample_,
                        options, Frames::origins);
}

PairAlignment PreparedSubmap::align(const PreparedSubmap& source, const Pose& initial, double error,
                                    const FreeAxes& free_axes, const VerdictLimits& limits) const {
  int coarsest = 0;
  while (std::ldexp(scan_.spacing(), coarsest) < std::min(error, reach(scan_.spacing())) / 1.5) ++coarsest;
  CoarseToFine descent(with_usual_matches({}, scan_.spacing()));
  const auto cost_at = [&](int level) { return cost_of(source, level); };
  const Solution solution = descent.descend({coarsest}, cost_at, initial, free_axes);
  const Pose& T = solution.T_target_source;
  const Evidence evidence = gather_evidence(*ScanData::of(scan_), *source.fine_sample_, T);
  return {T, judge(evidence, scan_.spacing(), source.radius_, T, free_axes, solution.converged, limits),
          descent.counts(), solution.tolerance};
}

std::optional<Pose> PreparedSubmap::search(const PreparedSubmap& source) const {
  const Schedule schedule(std::vector{&scan_, &source.scan_}, RegistrationOptions());
  const auto described = [&](const Scan& scan) { return DescribedScan(Pyramid(scan, schedule.recipe(), "a submap")); };
  const GlobalPair found =
      search_pair(described(scan_), described(source.scan_), schedule, {false, FreeAxes(), scales_searched});
  if (!found.judgement.verdict.trusted()) return std::nullopt;
  return found.T_target_source;
}

Eigen::VectorXf PreparedSubmap::signature(double spacing) const {
  return signature_of(DescribedScan(Pyramid::of(scan_)).keypoints(spacing));
}

}  // namespace scanfactor
