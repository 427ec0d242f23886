// Loops for one submap. The graph proposes those that it expects to overlap; where they fail, or nothing is known of
// the way between, the submaps' looks do. Registration and its verdict then decide.
#pragma once

#include "graph/mapping/loop_graph.hpp"
#include "loop/submap_store.hpp"

namespace scanfactor {

struct FoundLoop {
  Tie tie;
  Verdict verdict;
};

/// The earlier submaps that overlap the source where the graph has them, each after its share, the largest first.
std::vector<std::pair<double, std::size_t>> overlapping_submaps(const SubmapStore& submaps, const LoopGraph& graph,
                                                                std::size_t source);

/// It refers to all three.
class LoopSearch {
 public:
  LoopSearch(SubmapStore& submaps, const LoopGraph& graph, const FreeAxes& free_axes, std::size_t source);

  /// Among the submaps that overlap where the graph has them.
  std::vector<FoundLoop> by_nearness();
  /// From no pose, among the submaps that drift could have put where this one is.
  std::vector<FoundLoop> by_recognition();

 private:
  bool is_candidate(std::size_t target) const;
  /// Whether drift of this covariance could have parted the two though they overlap, or have led to that pose.
  bool could_overlap(std::size_t target, const Matrix6& drift) const;
  bool could_lie_at(const Pose& T_target_source, std::size_t target, const Matrix6& drift) const;
  std::optional<FoundLoop> searched(std::size_t target, const Matrix6& drift);
  std::optional<FoundLoop> verified(std::size_t target, const Pose& initial, double error);

  SubmapStore& submaps_;
  const LoopGraph& graph_;
  const FreeAxes& free_axes_;
  std::size_t source_;
  std::vector<bool> is_tried_;  ///< Whether the two have a loop already, or have just been searched.
};

}  // namespace scanfactor
