// The pose graph of submaps: a chain of steps, and loops of which some may be false. Each loop pays its squared error
// up to a bound, as in truncated least squares, and the graph keeps the cheapest state that it finds. Only a refuted
// loop is given up, so one that was dropped comes back if later ones bear it out, and one that was kept goes if they do
// not.
#pragma once

#include <vector>

#include "graph/mapping/pose_graph.hpp"
#include "graph/pieces.hpp"
#include "registration/local/free_axes.hpp"

namespace scanfactor {

/// A measured pose between two nodes, of which the target is the earlier.
struct Tie {
  std::size_t target, source;
  Pose T_target_source;
  Matrix6 covariance;
  bool is_suspect = false;  ///< The place has changed since, or is another that looks alike.
  bool is_refuted = false;  ///< The map that it made contradicted itself.
};

class LoopGraph {
 public:
  struct Node {
    Pose T_world_node;                               ///< By the steps alone.
    int segment;                                     ///< The step from a node of another segment is a mere guess.
    double radius;                                   ///< How far its points typically lie from it.
    double travelled = 0;                            ///< The length of the way up to it.
    Eigen::Vector3d down = Eigen::Vector3d::Zero();  ///< If known, the node keeps its tilt against this.
  };

  /// What the step between two segments is worth.
  enum class Guesses {
    wild,   ///< The sensor may have gone anywhere, so it takes two loops that are not suspect to tie them.
    rough,  ///< It is good to its covariance.
  };

  explicit LoopGraph(Guesses guesses) : guesses_(guesses) {}

  /// `step_covariance` is of the step from the node before.
  void add_node(const Node& node, const Matrix6& step_covariance, const FreeAxes& free_axes);
  /// Bends the graph to it, unless that costs more than dropping it.
  void add_loop(const Tie& loop);
  /// Gives up the kept loops between these two segments. If it `tries_others`, a dropped one takes their place.
  void refute(std::pair<int, int> segments, bool tries_others);
  /// Optimizes, if loops have come since the last time.
  void settle();
  /// Optimizes the steps together with these links, which take the place of the loops. Nodes before `first_free` stay.
  void optimize_with(std::vector<Link> links, const SolverOptions& options, std::size_t first_free = 1);

  const std::vector<Pose>& poses() const { return poses_; }
  Pose relative(std::size_t target, std::size_t source) const { return poses_[target].inverse() * poses_[source]; }
  double way_between(std::size_t target, std::size_t source) const {
    return nodes_[source].travelled - nodes_[target].travelled;
  }
  int segment_of(std::size_t node) const { return nodes_[node].segment; }
  const std::vector<Tie>& loops() const { return loops_; }
  /// Whether only a wild guess lies between the two.
  bool may_be_anywhere(std::size_t a, std::size_t b) const {
    return guesses_ == Guesses::wild && segment_of(a) != segment_of(b);
  }
  /// For each loop.
  std::vector<bool> kept_loops() const;
  std::vector<Link> links_of_kept_loops() const;
  Pieces pieces() const;

  enum class Paths { steps, steps_and_loops };
  /// For each node, the covariance of the source's pose relative to it, along the surest path (Olson 2009).
  std::vector<Matrix6> uncertainties(std::size_t source, Paths paths) const;

 private:
  bool is_guess(const Tie& step) const { return nodes_[step.target].segment != nodes_[step.source].segment; }
  std::pair<int, int> segments_of(const Tie& loop) const { return {segment_of(loop.target), segment_of(loop.source)}; }
  /// It is infinite for a refuted loop.
  double squared_error(const Tie& tie) const;
  double total_cost() const;
  Link link_of(const Tie& tie, double weight, double bound) const;
  /// The loop `forced` has no bound.
  void optimize(std::optional<std::size_t> forced, std::size_t first_free = 1);
  void move_segment_to(const Tie& loop);

  Guesses guesses_;
  std::vector<Node> nodes_;
  std::vector<Pose> poses_;
  std::vector<Tie> steps_, loops_;
  FreeAxes free_axes_ = FreeAxes();
  bool is_settled_ = true;
};

}  // namespace scanfactor
