#include "graph/mapping/loop_search.hpp"

#include <algorithm>

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// Smaller overlaps lie at the submaps' sparse fringes.
constexpr double least_overlap = 0.3;
/// For each submap. Two loops can confirm each other.
constexpr std::size_t most_alignments = 2;
/// Each search takes as long as several scans. More are made for a lost segment, and to see that no second place fits.
constexpr std::size_t most_searches = 1, most_searches_in_doubt = 3;
/// In deviations of the way between two submaps: how far a pose may be off, and beyond what a loop is taken for a
/// street that looks alike. The second is wide, since drift is seldom Gaussian.
constexpr double likely_error = 3, possible_error = 10;
/// The verdict's covariance takes submaps as rigid. They bend by about this much, in spacings at their radius.
constexpr double bending = 0.1;

}  // namespace

std::vector<std::pair<double, std::size_t>> overlapping_submaps(const SubmapStore& submaps, const LoopGraph& graph,
                                                                std::size_t source) {
  std::vector<std::pair<double, std::size_t>> overlapping;
  for (std::size_t target = 0; target < source; ++target) {
    const Pose T = graph.relative(target, source);
    if (T.translation().norm() > 2 * (submaps[target].radius + submaps[source].radius)) continue;
    const double share = overlap_of(submaps[target], submaps[source], T);
    if (share >= least_overlap) overlapping.emplace_back(share, target);
  }
  std::sort(overlapping.rbegin(), overlapping.rend());
  return overlapping;
}

LoopSearch::LoopSearch(SubmapStore& submaps, const LoopGraph& graph, const FreeAxes& free_axes, std::size_t source)
    : submaps_(submaps), graph_(graph), free_axes_(free_axes), source_(source), is_tried_(source) {
  for (const Tie& loop : graph.loops()) {
    if (loop.source == source) is_tried_[loop.target] = true;
  }
}

/// The last stretch of the way overlaps as a matter of course.
bool LoopSearch::is_candidate(std::size_t target) const {
  if (is_tried_[target]) return false;
  if (graph_.segment_of(target) != graph_.segment_of(source_)) return true;
  const double apart = graph_.relative(target, source_).translation().norm();
  return target + 2 < source_ && graph_.way_between(target, source_) > 1.5 * apart + 2 * submaps_[source_].radius;
}

bool LoopSearch::could_overlap(std::size_t target, const Matrix6& drift) const {
  const Eigen::Vector3d place = graph_.relative(source_, target).translation();
  const Eigen::Matrix3d reach = std::pow(possible_error / 2, 2) * drift.bottomRightCorner<3, 3>() +
                                std::pow(submaps_[source_].radius, 2) * Eigen::Matrix3d::Identity();
  return graph_.may_be_anywhere(target, source_) || place.dot(reach.inverse() * place) < 1;
}

bool LoopSearch::could_lie_at(const Pose& T_target_source, std::size_t target, const Matrix6& drift) const {
  const Vector6 error = se3_log(graph_.relative(source_, target) * T_target_source);
  return graph_.may_be_anywhere(target, source_) ||
         error.dot(solve_semidefinite(drift, error)) < possible_error * possible_error;
}

std::optional<FoundLoop> LoopSearch::searched(std::size_t target, const Matrix6& drift) {
  const std::optional<Pose> found = submaps_.prepared(target)->search(*submaps_.prepared(source_));
  if (!found || !could_lie_at(*found, target, drift)) return std::nullopt;
  return verified(target, free_axes_.nearest(graph_.relative(target, source_), *found), submaps_[source_].spacing);
}

std::optional<FoundLoop> LoopSearch::verified(std::size_t target, const Pose& initial, double error) {
  const PairAlignment found = submaps_.prepared(target)->align(*submaps_.prepared(source_), initial, error, free_axes_);
  const Verdict& verdict = found.judgement.verdict;
  if (!verdict.trusted()) return std::nullopt;
  const double bent = bending * submaps_[source_].spacing;
  const Matrix6 covariance = verdict.covariance + isotropic(bent / submaps_[source_].radius, bent);
  return FoundLoop{{target, source_, found.T_target_source, covariance, verdict.free_space_fraction > suspect_fraction},
                   verdict};
}

std::vector<FoundLoop> LoopSearch::by_nearness() {
  const Submap& own = submaps_[source_];
  auto overlapping = overlapping_submaps(submaps_, graph_, source_);
  const auto is_no_loop = [&](const auto& other) { return !is_candidate(other.second); };
  overlapping.erase(std::remove_if(overlapping.begin(), overlapping.end(), is_no_loop), overlapping.end());
  if (overlapping.empty()) return {};
  const std::vector<Matrix6> uncertainties = graph_.uncertainties(source_, LoopGraph::Paths::steps_and_loops);
  std::vector<FoundLoop> loops;
  for (std::size_t i = 0; i < std::min(overlapping.size(), most_alignments); ++i) {
    const std::size_t target = overlapping[i].second;
    const double error = likely_error * deviation_at(own.radius, uncertainties[target]);
    const bool is_in_reach = error <= PreparedSubmap::reach(own.spacing);
    if (!is_in_reach && i >= most_searches) continue;
    const auto loop = is_in_reach ? verified(target, graph_.relative(target, source_), error)
                                  : searched(target, uncertainties[target]);
    is_tried_[target] = !is_in_reach;
    if (loop) loops.push_back(*loop);
  }
  return loops;
}

std::vector<FoundLoop> LoopSearch::by_recognition() {
  // Without the loops, so that a false one cannot hide the true ones that would overrule it.
  const std::vector<Matrix6> drifts = graph_.uncertainties(source_, LoopGraph::Paths::steps);
  std::vector<std::size_t> candidates;
  for (std::size_t target = 0; target < source_; ++target) {
    if (is_candidate(target) && could_overlap(target, drifts[target])) candidates.push_back(target);
  }
  candidates = submaps_.by_likeness(source_, std::move(candidates));
  const bool is_lost = graph_.may_be_anywhere(0, source_) && graph_.pieces().first_of(source_) != 0;
  std::vector<FoundLoop> loops;
  for (std::size_t i = 0;
       i < std::min(candidates.size(), is_lost || !loops.empty() ? most_searches_in_doubt : most_searches); ++i) {
    if (const auto loop = searched(candidates[i], drifts[candidates[i]])) loops.push_back(*loop);
  }
  const auto place_by = [&](const FoundLoop& loop) {
    return graph_.poses()[loop.tie.target] * loop.tie.T_target_source;
  };
  const double radius = submaps_[source_].radius;
  Pieces pieces = graph_.pieces();
  const bool is_ambiguous = std::any_of(loops.begin(), loops.end(), [&](const FoundLoop& loop) {
    return pieces.first_of(loop.tie.target) == pieces.first_of(loops[0].tie.target) &&
           distance_between(place_by(loop), place_by(loops[0]), radius) > radius;
  });
  return is_ambiguous ? std::vector<FoundLoop>() : loops;
}

}  // namespace scanfactor
