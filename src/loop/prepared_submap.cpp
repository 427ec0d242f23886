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
    : submap_(submap), scan_(scan_of(submap)), sample_(sample_of(ScanData::of(scan_), fine_submap_points)) {}

std::shared_ptr<const ScanData> PreparedSubmap::facing_sample_of(const PreparedSubmap& source,
                                                                 const Pose& T_target_source) const {
  std::vector<Eigen::Vector3d> viewpoints = submap_.viewpoints;
  const Pose T_source_target = T_target_source.inverse();
  for (Eigen::Vector3d& viewpoint : viewpoints) viewpoint = T_source_target * viewpoint;
  return seen_from_one_side(source.sample_, source.submap_.viewpoints, viewpoints);
}

std::shared_ptr<const Cost> PreparedSubmap::cost_at(int level, const std::shared_ptr<const ScanData>& sample) const {
  CostOptions options = with_defaults({}, std::ldexp(std::max(scan_.spacing(), sample->spacing()), level));
  if (level > 0) *options.kernel_scale *= 3;  // A narrow kernel reaches nowhere.
  return make_scan_cost(ScanData::of(scan_.level(level)), sample, options, Frames::origins);
}

std::shared_ptr<const Cost> PreparedSubmap::cost_of(const PreparedSubmap& source, const Pose& T_target_source) const {
  return cost_at(0, facing_sample_of(source, T_target_source));
}

FreeSpaceTally PreparedSubmap::free_space_with(const PreparedSubmap& source, const Pose& T_target_source) const {
  return tally_free_space({*sample_, submap_.views}, {*source.sample_, source.submap_.views}, T_target_source);
}

Verdict PreparedSubmap::verdict_at(const PreparedSubmap& source, const Pose& T_target_source) const {
  const Pose& T = T_target_source;
  const FreeSpaceTally tally = free_space_with(source, T);
  Verdict verdict = {Status::converged, Matrix6::Zero(), {}};
  if (tally.fraction() > doubtful_fraction) {
    const Evidence evidence = gather_evidence(*ScanData::of(scan_), *facing_sample_of(source, T), T);
    verdict =
        judge(evidence, scan_.spacing(), source.submap_.radius, T, FreeAxes(), true, limits_when_predicted).verdict;
  }
  apply_free_space(tally, verdict);
  return verdict;
}

PairAlignment PreparedSubmap::align(const PreparedSubmap& source, const Pose& initial, double error,
                                    const FreeAxes& free_axes, const VerdictLimits& limits) const {
  int coarsest = 0;
  while (std::ldexp(scan_.spacing(), coarsest) < std::min(error, reach(scan_.spacing())) / 1.5) ++coarsest;
  CoarseToFine descent(with_usual_matches({}, scan_.spacing()));
  const auto fine = facing_sample_of(source, initial);
  const auto coarse = coarsest > 0 ? sample_of(fine, coarse_submap_points) : fine;
  const auto cost_of_level = [&](int level) { return cost_at(level, level == 0 ? fine : coarse); };
  const Solution solution = descent.descend({coarsest}, cost_of_level, initial, free_axes);
  const Pose& T = solution.T_target_source;
  const Evidence evidence = gather_evidence(*ScanData::of(scan_), *fine, T);
  Judgement judgement =
      judge(evidence, scan_.spacing(), source.submap_.radius, T, free_axes, solution.converged, limits);
  apply_free_space(free_space_with(source, T), judgement.verdict);
  return {T, judgement, descent.counts(), solution.tolerance};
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
