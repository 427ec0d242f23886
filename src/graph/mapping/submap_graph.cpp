#include "graph/mapping/submap_graph.hpp"

#include <algorithm>
#include <set>

#include "common/progress.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// Steps err alike for long stretches, which their covariances do not know. From one submap to the next that adds this
/// much, in spacings at their radius.
constexpr double drift = 0.05;
/// Each tie between segments that the map contradicts costs another matching of all submaps.
constexpr int most_ties_tried = 3;

}  // namespace

void SubmapGraph::add(const Step& step, const std::optional<Keyframe>& keyframe) {
  if (!steps_.empty() && step.segment != steps_.back().segment) close_submap();
  travelled_.push_back(steps_.empty()
                           ? 0
                           : travelled_.back() +
                                 gap_between(steps_.back().T_odometry_scan, step.T_odometry_scan).translation);
  steps_.push_back(step);
  if (!keyframe) return;
  builder_.add(size() - 1, keyframe->points, keyframe->T_odometry_points, keyframe->spacing, keyframe->radius,
               keyframe->is_from_sensor);
  if (builder_.is_full()) close_submap();
}

void SubmapGraph::close_submap() {
  if (builder_.is_empty()) return;
  const std::size_t index = submaps_.size();
  submaps_.add(builder_.close());
  const Submap& submap = submaps_[index];
  anchors_.push_back(submap.anchor);
  graph_.add_node({translation_by(submap.origin), steps_[submap.anchor].segment, submap.radius,
                   travelled_[submap.anchor], steps_[submap.anchor].down},
                  index > 0 ? covariance_between(submaps_[index - 1], submap) : Matrix6::Zero(), free_axes_);
  close_loops(index, true);
}

void SubmapGraph::close_loops(std::size_t submap, bool may_recognize) {
  const auto add_all = [&](const std::vector<FoundLoop>& loops) {
    for (const FoundLoop& loop : loops) {
      graph_.add_loop(loop.tie);
      verdicts_.push_back(loop.verdict);
    }
    return !loops.empty();
  };
  const auto search = [&] { return LoopSearch(submaps_, graph_, free_axes_, submap); };
  LoopSearch first = search();
  if (add_all(first.by_nearness()) || !may_recognize) return;
  // A place that was recognized brings its neighbours near, and they confirm it.
  if (add_all(first.by_recognition())) add_all(search().by_nearness());
}

Matrix6 SubmapGraph::covariance_between(const Submap& before, const Submap& after) const {
  Matrix6 sum = isotropic(drift * after.spacing / after.radius, drift * after.spacing);
  // What the scans cannot see is off the same way step after step, so there the deviations add up and not their
  // squares.
  Matrix6 doubtful = Matrix6::Zero();
  double doubts = 0;
  for (std::size_t scan = before.anchor + 1; scan <= after.anchor; ++scan) {
    const Step& step = steps_[scan];
    (step.is_trusted ? sum : doubtful) +=
        carried(step.covariance, translation_by(-after.origin) * step.T_odometry_scan);
    doubts += step.is_trusted ? 0 : 1;
  }
  return sum + doubts * doubtful;
}

Pose SubmapGraph::correction_of(std::size_t submap) const {
  return graph_.poses()[submap] * translation_by(-submaps_[submap].origin);
}

std::size_t SubmapGraph::submap_of(std::size_t scan) const {
  const std::size_t after = std::upper_bound(anchors_.begin(), anchors_.end(), scan) - anchors_.begin();
  const bool belongs_to_next =
      after == 0 || (after < anchors_.size() && graph_.segment_of(after - 1) != steps_[scan].segment);
  return belongs_to_next ? after : after - 1;
}

Pose SubmapGraph::pose_of(std::size_t scan) const {
  const Pose& T_odometry_scan = steps_[scan].T_odometry_scan;
  if (anchors_.empty()) return T_odometry_scan;
  const std::size_t submap = submap_of(scan), next = submap + 1;
  Pose pose = correction_of(submap) * T_odometry_scan;
  if (next < anchors_.size() && anchors_[submap] < scan && graph_.segment_of(next) == steps_[scan].segment) {
    const double from = travelled_[anchors_[submap]], length = travelled_[anchors_[next]] - from;
    if (length > 0)
      pose = interpolated(pose, correction_of(next) * T_odometry_scan, (travelled_[scan] - from) / length);
  }
  return free_axes_.nearest(T_odometry_scan, pose);
}

Loop SubmapGraph::between_scans(const FoundLoop& found) const {
  const auto T_scan_submap = [&](std::size_t submap) {
    return steps_[anchors_[submap]].T_odometry_scan.inverse() * translation_by(submaps_[submap].origin);
  };
  const Tie& tie = found.tie;
  Verdict verdict = found.verdict;
  verdict.covariance = tie.covariance;
  return {{in_cloud_frame(verdict, T_scan_submap(tie.source)), anchors_[tie.target], anchors_[tie.source]},
          T_scan_submap(tie.target) * tie.T_target_source * T_scan_submap(tie.source).inverse()};
}

SubmapMatches SubmapGraph::match_all() {
  graph_.settle();
  // Later loops have brought some submaps near that were not when they came.
  std::vector<bool> has_loop(submaps_.size());
  for (const Tie& loop : graph_.loops()) has_loop[loop.source] = has_loop[loop.source] || !loop.is_refuted;
  for (std::size_t submap = 0; submap < submaps_.size(); ++submap) {
    report_progress("closing loops", submap, submaps_.size());
    if (!has_loop[submap]) close_loops(submap, false);
  }
  graph_.settle();
  return match_submaps(submaps_, graph_, free_axes_);
}

std::optional<std::pair<int, int>> SubmapGraph::contradicted_tie(const std::vector<PairVerdict>& placed) const {
  // One contradiction may be a place that has changed.
  std::set<std::pair<int, int>> contradicted;
  for (const PairVerdict& pair : placed) {
    if (!contradicts(pair, doubtful_fraction) ||
        !graph_.may_be_anywhere(submap_of(pair.target), submap_of(pair.source)))
      continue;
    const std::pair segments(steps_[pair.target].segment, steps_[pair.source].segment);
    if (!contradicted.insert(segments).second) return segments;
  }
  return std::nullopt;
}

SubmapGraph::Result SubmapGraph::finish() {
  with_progress({}, [&] { close_submap(); });  // It must not be stopped halfway.
  Result result;
  SubmapMatches matches;
  for (int round = 1; submaps_.size() > 0; ++round) {
    matches = match_all();
    const auto segments = contradicted_tie(matches.placed);
    if (!segments || round > most_ties_tried) break;
    graph_.refute(*segments, round < most_ties_tried);
  }
  for (const FoundLoop& pair : matches.matched) result.matched.push_back(between_scans(pair));
  result.placed = std::move(matches.placed);
  const std::vector<bool> kept = graph_.kept_loops();
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const Tie& tie = graph_.loops()[i];
    const Loop& loop = (kept[i] ? result.loops : result.dropped_loops).emplace_back(between_scans({tie, verdicts_[i]}));
    if (tie.is_suspect || tie.is_refuted) result.refused.push_back(loop);
  }
  Pieces of_submaps = graph_.pieces(), of_scans(size());
  for (std::size_t scan = 0; scan < size(); ++scan) {
    result.poses.push_back(pose_of(scan));
    if (!anchors_.empty() && graph_.segment_of(submap_of(scan)) == steps_[scan].segment)
      of_scans.tie(scan, anchors_[of_submaps.first_of(submap_of(scan))]);
  }
  result.pieces = of_scans.list();
  return result;
}

}  // namespace scanfactor
