#include "registration/quality/free_space.hpp"

#include <algorithm>

#include "common/se3.hpp"
#include "common/simd/convert.hpp"

namespace scanfactor {
namespace {

/// A side of which fewer points could be tested says nothing.
constexpr double fewest_tested = 20;
/// So many of a set of points show how clear its normals are.
constexpr std::size_t normals_sampled = 48;
/// A viewpoint is in front of a surface, or behind it, if its ray meets it at a larger sine than this.
constexpr double least_sine = 0.1;

/// What any view saw occupied is occupied.
std::vector<Visibility> seen_by(const std::vector<View>& views, const ScanData& scan, const Pose& T_views_scan) {
  const Places places = {scan.tree().columns(), scan.size()};
  std::vector<Visibility> seen = views[0].classify(places, T_views_scan);
  for (std::size_t k = 1; k < views.size(); ++k) {
    const std::vector<Visibility> more = views[k].classify(places, T_views_scan);
    for (std::size_t i = 0; i < seen.size(); ++i) seen[i] = std::max(seen[i], more[i]);
  }
  return seen;
}

std::vector<std::int32_t> points_where(const std::vector<Visibility>& seen, Visibility low, Visibility high) {
  std::vector<std::int32_t> points(seen.size());
  std::size_t count = 0;
  for (std::size_t i = 0; i < seen.size(); ++i)
    points[count] = static_cast<std::int32_t>(i), count += seen[i] >= low && seen[i] <= high ? 1 : 0;
  points.resize(count);
  return points;
}

double weight_of_points(const ScanData& scan, const std::vector<std::int32_t>& points) {
  if (points.empty()) return 0;
  std::vector<std::int32_t> some(std::min(points.size(), normals_sampled));
  for (std::size_t i = 0; i < some.size(); ++i) some[i] = points[(2 * i + 1) * points.size() / (2 * some.size())];
  const LazyNormals& normals = scan.lazy_normals();
  normals.fit(some.data(), some.size());
  double sum = 0;
  for (const std::int32_t point : some) sum += normals.rows()[point].w;
  return sum * static_cast<double>(points.size()) / static_cast<double>(some.size());
}

void tally_side(const std::vector<View>& views, const Viewed& side, const Pose& T_views_side, double& empty,
                double& tested) {
  if (views.empty()) return;
  std::vector<Visibility> seen = seen_by(views, side.scan, T_views_side);
  // A submap holds the trails of what moved while it was made. Its own views saw through those.
  for (std::size_t k = 0; k < side.views.size() && side.views.size() > 1; ++k) {
    const auto own = side.views[k].classify({side.scan.tree().columns(), side.scan.size()}, Pose::Identity());
    for (std::size_t i = 0; i < seen.size(); ++i) seen[i] = own[i] == Visibility::empty ? Visibility::unseen : seen[i];
  }
  empty = weight_of_points(side.scan, points_where(seen, Visibility::empty, Visibility::empty));
  tested = empty + weight_of_points(side.scan, points_where(seen, Visibility::occupied, Visibility::occupied));
}

/// The worst direction's fit among those of the source's points that the target could have seen.
double visible_fit(const Pyramid& target, const Pyramid& source, const Pose& T) {
  const auto all = source.sample_of_surface(source.surface().size());
  const auto visible = points_where(seen_by(target.views(0), *all, T), Visibility::empty, Visibility::occupied);
  if (visible.empty()) return 0;
  Evidence evidence = gather_evidence(target.surface(), ScanData(all, visible, all->tree().points()), T);
  evidence.near = evidence.all;
  const Verdict verdict = judge(evidence, all->spacing(), source.radius(), T, FreeAxes(), true).verdict;
  return is_bad(verdict) ? 0 : verdict.fit;
}

/// A sensor that looks all round is amid its points. Elsewhere, the origin may as well lie behind the surfaces.
std::vector<Eigen::Vector3d> sure_viewpoint_of(const Pyramid& scan, const Pose& T_frame_scan) {
  if (scan.views().empty() || scan.views()[0].viewpoint().norm() > scan.radius()) return {};
  return {T_frame_scan * scan.views()[0].viewpoint()};
}

void excuse_unseen_points(const Pyramid& target, const Pyramid& source, const Pose& T, Judgement& judgement) {
  Verdict& verdict = judgement.verdict;
  if (verdict.status != Status::poor_fit || !verdict.weak_directions.empty() || !judgement.settled ||
      (target.views(0).empty() && source.views(0).empty()) ||
      tally_free_space(target, source, T, 0).fraction() > suspect_fraction)
    return;
  const double fit = std::min(target.views(0).empty() ? 1 : visible_fit(target, source, T),
                              source.views(0).empty() ? 1 : visible_fit(source, target, T.inverse()));
  // Nothing that is hidden counts against this fit, so more is asked of it.
  if (fit >= 2 * VerdictLimits().least_fit) verdict.status = Status::converged, verdict.fit = fit;
}

void test_opposite_faces(const Pyramid& target, const Pyramid& source, const Pose& T, const FreeAxes& free_axes,
                         Judgement& judgement) {
  const auto sample = source.sample_of_surface(std::max(judgement.sample_size, source.first_sample_size()));
  const auto facing =
      seen_from_one_side(sample, sure_viewpoint_of(source, Pose::Identity()), sure_viewpoint_of(target, T.inverse()));
  // So few opposite faces cannot be what has fixed a direction.
  const double opposite = 1 - static_cast<double>(facing->size()) / static_cast<double>(sample->size());
  if (opposite < 2 * VerdictLimits().least_observability) return;
  const Evidence evidence = gather_evidence(target.surface(), *facing, T);
  const Verdict without =
      judge(evidence, sample->spacing(), source.radius(), T, free_axes, true, limits_when_predicted).verdict;
  if (!without.trusted()) judgement.verdict.status = Status::poor_fit, judgement.verdict.fit = without.fit;
}

}  // namespace

FreeSpaceTally& FreeSpaceTally::operator+=(const FreeSpaceTally& other) {
  for (const int side : {0, 1}) empty[side] += other.empty[side], tested[side] += other.tested[side];
  return *this;
}

/// A wrong pose puts points of both sides into free space, and a lorry that has come only those of one.
double FreeSpaceTally::fraction() const {
  const auto of = [&](int side) { return tested[side] < fewest_tested ? HUGE_VAL : empty[side] / tested[side]; };
  const auto [low, high] = std::minmax({of(0), of(1)});
  return high < HUGE_VAL ? std::sqrt(low * high) : low < HUGE_VAL ? low : 0;
}

FreeSpaceTally tally_free_space(const Viewed& target, const Viewed& source, const Pose& T_target_source) {
  FreeSpaceTally tally;
  tally_side(target.views, source, T_target_source, tally.empty[0], tally.tested[0]);
  tally_side(source.views, target, T_target_source.inverse(), tally.empty[1], tally.tested[1]);
  return tally;
}

FreeSpaceTally tally_free_space(const Pyramid& target, const Pyramid& source, const Pose& T_target_source, int level) {
  return tally_free_space({target.surface(), target.views(level)},
                          {*source.sample_of_surface(source.first_sample_size()), source.views(level)},
                          T_target_source);
}

std::shared_ptr<const ScanData> seen_from_one_side(const std::shared_ptr<const ScanData>& source,
                                                   const std::vector<Eigen::Vector3d>& own_viewpoints,
                                                   const std::vector<Eigen::Vector3d>& targets_viewpoints) {
  if (own_viewpoints.empty() || targets_viewpoints.empty()) return source;
  const std::vector<Row>& normals = source->normals();
  std::vector<std::int32_t> kept;
  kept.reserve(source->size());
  for (std::size_t i = 0; i < source->size(); ++i) {
    const Eigen::Vector3d point = to_vector(source->tree().points()[i]), normal = to_vector(normals[i]);
    const auto all_lie = [&](const std::vector<Eigen::Vector3d>& viewpoints, double side, double sine) {
      return std::all_of(viewpoints.begin(), viewpoints.end(), [&](const Eigen::Vector3d& viewpoint) {
        const double height = side * normal.dot(viewpoint - point);
        return height > 0 && height * height > sine * sine * (viewpoint - point).squaredNorm();
      });
    };
    const double front = normal.dot(own_viewpoints[0] - point) > 0 ? 1 : -1;
    if (normals[i].w < 0.5F || !all_lie(targets_viewpoints, -front, least_sine) || !all_lie(own_viewpoints, front, 0))
      kept.push_back(static_cast<std::int32_t>(i));
  }
  if (kept.empty() || kept.size() == source->size()) return source;
  return std::make_shared<ScanData>(source, kept, source->tree().points());
}

void apply_free_space(const FreeSpaceTally& tally, Verdict& verdict) {
  verdict.free_space_fraction = tally.fraction();
  if (verdict.free_space_fraction > contradicting_fraction && !is_bad(verdict)) verdict.status = Status::poor_fit;
}

void test_free_space(const Pyramid& target, const Pyramid& source, const Pose& T_target_source,
                     const FreeAxes& free_axes, Judgement& judgement, Unseen unseen) {
  apply_free_space(tally_free_space(target, source, T_target_source, 1), judgement.verdict);
  if (unseen == Unseen::excused) excuse_unseen_points(target, source, T_target_source, judgement);
  // Intensities may be all that fixes the pose, and they have no sides.
  if (judgement.verdict.trusted() && !source.is_photometric())
    test_opposite_faces(target, source, T_target_source, free_axes, judgement);
}

}  // namespace scanfactor
