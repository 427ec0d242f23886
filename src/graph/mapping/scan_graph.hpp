// Multi-scan registration: all pairs optimized together, judged, and optimized again without the bad ones.
#pragma once

#include <vector>

#include "graph/mapping/pair_selection.hpp"
#include "graph/mapping/pose_graph.hpp"
#include "graph/pieces.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/schedule.hpp"
#include "registration/quality/verdict.hpp"
#include "scanfactor/graph/refine.hpp"

namespace scanfactor {

/// The scans, pairs and poses of one refine(), and the steps that it takes. Poses are those of the pyramids' origins.
class ScanGraph {
 public:
  /// Input is Cloud or Scan.
  template <class Input>
  ScanGraph(const std::vector<Input>& scans, const std::vector<Pose>& initial, const RefineOptions& options,
            Partners partners);

  /// Coarse to fine over all poses at once.
  void descend_together();
  /// Coarse to fine for one scan after another, each of which then joins iSAM2.
  void descend_incrementally();
  /// Optimizes the finest level again without the bad pairs, with weak directions held, and with the samples that the
  /// verdicts asked for.
  void descend_without_bad_pairs();

  /// For initial poses that were optimized elsewhere.
  void take_as_descended(bool settled);

  void judge_pairs();
  bool all_pairs_trusted() const;
  /// Whether some verdict asked for more points than its pair was first optimized with.
  bool has_grown_samples() const;
  /// Where bad pairs have split the graph, aligns them alone, with no other scan to mislead them.
  void mend_splits();

  Refinement result() const;

 private:
  struct Pair : ScanPair {
    Judgement judgement;
    bool settled = false;
  };

  /// For the scan's pose in the world, or in the frame of one that has the rotation `R_world_target`.
  FreeAxes free_axes_of(std::size_t scan, const Eigen::Matrix3d& R_world_target = Eigen::Matrix3d::Identity()) const;
  FreeAxes free_axes_of(const Pair& pair) const { return free_axes_of(pair.source, poses_[pair.target].linear()); }
  std::vector<Link> links_for(const std::vector<Pair*>& pairs, int level) const;
  /// Takes over what an optimizer found, and gives its work.
  Counts record(const std::vector<Pair*>& pairs, const Descent& descent);
  /// Moves all of `scan`'s piece so that it comes to `pose`.
  void move_piece(Pieces& pieces, std::size_t scan, const Pose& pose);

  const RefineOptions& options_;
  Schedule schedule_;
  CoarseToFine descent_;
  std::vector<Pyramid> scans_;
  std::vector<Pose> initial_;
  std::vector<Pose> poses_;
  std::vector<Pair> pairs_;
  double tolerance_ = 0;
};

}  // namespace scanfactor
