#include "graph/mapping/submap_matching.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "common/parallel.hpp"
#include "common/progress.hpp"
#include "common/se3.hpp"
#include "cost/sums.hpp"
#include "graph/mapping/pair_selection.hpp"
#include "graph/mapping/pose_cost.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

/// Each submap is matched with at most so many earlier ones, beside those that its loops lead to.
constexpr std::size_t most_earlier_submaps = 4;
/// How firmly a pair that overlaps wholly holds its translation, in spacings.
constexpr double pair_deviation = 0.03;
/// In spacings. A pair that fits best further than this from where the graph has it has slid to another place.
constexpr double farthest_move = 3;

/// A pair whose pose the graph knows needs little proof, and where two fringes meet few surfaces agree.
constexpr VerdictLimits pair_limits = {VerdictLimits().least_observability, 0.1};

/// Ordered by source. Submaps of different pieces are not matched: only a guess has put them together.
std::vector<ScanPair> pairs_of(const SubmapStore& submaps, const LoopGraph& graph) {
  std::vector<std::set<std::size_t>> targets(submaps.size());
  const std::vector<bool> kept = graph.kept_loops();
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (kept[i]) targets[graph.loops()[i].source].insert(graph.loops()[i].target);
  }
  Pieces pieces = graph.pieces();
  std::vector<ScanPair> pairs;
  for (std::size_t source = 1; source < submaps.size(); ++source) {
    const std::size_t most = targets[source].size() + most_earlier_submaps;
    for (const auto& [share, target] : overlapping_submaps(submaps, graph, source)) {
      const bool is_placed =
          !graph.may_be_anywhere(target, source) || pieces.first_of(target) == pieces.first_of(source);
      if (is_placed && targets[source].size() < most) targets[source].insert(target);
    }
    for (const std::size_t target : targets[source]) pairs.push_back({target, source});
  }
  return pairs;
}

class WindowedMatching {
 public:
  WindowedMatching(SubmapStore& submaps, LoopGraph& graph, const FreeAxes& free_axes)
      : submaps_(submaps), graph_(graph), free_axes_(free_axes) {}

  SubmapMatches run() {
    for (const Link& link : graph_.links_of_kept_loops()) resting_[{link.target, link.source}] = link;
    for (const ScanPair& pair : pairs_of(submaps_, graph_)) {
      if (points_ > SubmapStore::most_points_prepared) optimize_window();
      window_.push_back(pair);
      for (const std::size_t submap : {pair.target, pair.source}) {
        if (prepared_.emplace(submap, submaps_.prepared(submap)).second) points_ += submaps_[submap].points.size();
      }
    }
    optimize_window();
    return std::move(matches_);
  }

 private:
  /// Those of the window's pairs that fit near where the graph has them.
  std::vector<Link> links_of_window() {
    std::vector<PairAlignment> alone(window_.size());
    parallel_for(window_.size(), [&](std::size_t i) {
      const auto [target, source] = window_[i];
      alone[i] = prepared_.at(target)->align(*prepared_.at(source), graph_.relative(target, source), 0, free_axes_,
                                             pair_limits);
    });
    std::vector<Link> links;
    for (std::size_t i = 0; i < window_.size(); ++i) {
      const auto [target, source] = window_[i];
      const Submap& own = submaps_[source];
      const Pose& T = alone[i].T_target_source;
      const Verdict& verdict = alone[i].judgement.verdict;
      if (alone[i].judgement.is_bad() ||
          distance_between(graph_.relative(target, source), T, own.radius) > farthest_move * own.spacing)
        continue;
      Link& link =
          links.emplace_back(Link{target, source, prepared_.at(target)->cost_of(*prepared_.at(source), T), own.radius});
      link.weight = weight_for(link.cost->linearize(T).H, pair_deviation * own.spacing, verdict.inlier_fraction);
      resting_.erase({target, source});
      matches_.matched.push_back({{target, source, T, verdict.covariance}, verdict});
    }
    return links;
  }

  void optimize_window() {
    report_progress("matching submaps", window_.empty() ? submaps_.size() : window_.front().source, submaps_.size());
    const std::vector<Link> active = links_of_window();
    std::vector<Link> links = active;
    for (const auto& [pair, link] : resting_) links.push_back(link);
    SolverOptions options;
    options.max_iterations = 10;
    options.tolerance = 1e-4;
    graph_.optimize_with(std::move(links), with_usual_matches(options, submaps_[0].spacing));
    for (const Link& link : active) {
      const Pose T = graph_.relative(link.target, link.source);
      resting_[{link.target, link.source}] = {link.target, link.source, frozen(link.cost->linearize(T), T, link.weight),
                                              link.radius};
    }
    const std::size_t first = matches_.placed.size();
    matches_.placed.resize(first + window_.size());
    parallel_for(window_.size(), [&](std::size_t i) {
      const auto [target, source] = window_[i];
      matches_.placed[first + i] = {
          prepared_.at(target)->verdict_at(*prepared_.at(source), graph_.relative(target, source)),
          submaps_[target].anchor, submaps_[source].anchor};
    });
    window_.clear();
    prepared_.clear();
    points_ = 0;
  }

  SubmapStore& submaps_;
  LoopGraph& graph_;
  const FreeAxes& free_axes_;
  std::vector<ScanPair> window_;
  std::map<std::size_t, std::shared_ptr<const PreparedSubmap>> prepared_;  ///< The window's.
  std::size_t points_ = 0;
  std::map<std::pair<std::size_t, std::size_t>, Link> resting_;  ///< By target and source.
  SubmapMatches matches_;
};

}  // namespace

SubmapMatches match_submaps(SubmapStore& submaps, LoopGraph& graph, const FreeAxes& free_axes) {
  return WindowedMatching(submaps, graph, free_axes).run();
}

}  // namespace scanfactor
