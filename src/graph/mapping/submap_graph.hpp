// From a front end's drifting poses to one consistent map: what slam and a long refine share. Scans are merged into
// submaps, loops between those bend the graph, and each scan follows the two submaps that it lies between.
#pragma once

#include "graph/mapping/submap_matching.hpp"
#include "scanfactor/graph/slam.hpp"

namespace scanfactor {

class SubmapGraph {
 public:
  /// A scan as the front end placed it.
  struct Step {
    Pose T_odometry_scan;
    Matrix6 covariance;  ///< Of the step from the scan before.
    int segment;
    bool is_trusted = true;
    Eigen::Vector3d down = Eigen::Vector3d::Zero();  ///< Where an IMU has kept the front end level.
  };
  /// The arguments of SubmapBuilder::add().
  struct Keyframe {
    const std::vector<Eigen::Vector3d>& points;
    Pose T_odometry_points;
    double spacing, radius;
    bool is_from_sensor = true;
  };
  struct Result {
    std::vector<Pose> poses;
    std::vector<Loop> loops, dropped_loops;
    std::vector<Loop> matched;         ///< The pairs of submaps in the last optimization.
    std::vector<PairVerdict> placed;   ///< As SubmapMatches has them.
    std::vector<PairVerdict> refused;  ///< The loops that are suspect or refuted.
    std::vector<std::vector<std::size_t>> pieces;
  };

  explicit SubmapGraph(LoopGraph::Guesses guesses) : graph_(guesses) {}

  void set_free_axes(const FreeAxes& free_axes) { free_axes_ = free_axes; }
  void add(const Step& step, const std::optional<Keyframe>& keyframe);

  std::size_t size() const { return steps_.size(); }
  /// `T_world_scan`, as far as loops have corrected it.
  Pose pose_of(std::size_t scan) const;
  /// What takes the front end's latest poses to the world.
  Pose T_world_odometry() const { return submaps_.size() > 0 ? correction_of(submaps_.size() - 1) : Pose::Identity(); }

  /// More scans may follow.
  Result finish();

 private:
  void close_submap();
  void close_loops(std::size_t submap, bool may_recognize);
  /// Closes the last loops, and runs the last optimization.
  SubmapMatches match_all();
  /// Two segments that only loops have tied, and whose submaps then contradict each other.
  std::optional<std::pair<int, int>> contradicted_tie(const std::vector<PairVerdict>& placed) const;
  Matrix6 covariance_between(const Submap& before, const Submap& after) const;
  Pose correction_of(std::size_t submap) const;
  /// The last whose anchor is not after the scan, if that is in the scan's segment, and otherwise the nearest.
  std::size_t submap_of(std::size_t scan) const;
  Loop between_scans(const FoundLoop& found) const;

  FreeAxes free_axes_ = FreeAxes();
  std::vector<Step> steps_;
  std::vector<double> travelled_;  ///< Up to each scan.
  SubmapBuilder builder_;
  SubmapStore submaps_;
  std::vector<std::size_t> anchors_;
  LoopGraph graph_;
  std::vector<Verdict> verdicts_;  ///< Of the graph's loops.
};

}  // namespace scanfactor
