#include "graph/mapping/loop_graph.hpp"

#include <map>
#include <queue>
#include <utility>

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "graph/mapping/lock_cost.hpp"
#include "graph/mapping/pose_cost.hpp"

namespace scanfactor {
namespace {

/// The squared error at which a loop is dropped. Noise alone takes one in ten thousand this far.
constexpr double loop_bound = 28;
/// A loop that is nearer than this to the graph as it stands can wait for the next optimization.
constexpr double can_wait = loop_bound / 2;
/// Most loops are met by bending so many nodes before them, which is a far smaller system than the whole graph.
constexpr std::size_t nodes_bent_first = 30;
/// A guess holds a lost segment somewhere, and must give way to any loop however far that takes it.
constexpr double weight_of_a_guess = 1e-4;
/// How level an IMU keeps odometry, in radians. It is what an accelerometer's bias of 0.01 m/s^2 passes for.
constexpr double tilt_deviation = 1e-3;

}  // namespace

void LoopGraph::add_node(const Node& node, const Matrix6& step_covariance, const FreeAxes& free_axes) {
  free_axes_ = free_axes;
  Pose pose = node.T_world_node;
  if (!nodes_.empty()) {
    steps_.push_back({nodes_.size() - 1, nodes_.size(), nodes_.back().T_world_node.inverse() * pose, step_covariance});
    pose = made_rigid(poses_.back() * steps_.back().T_target_source);
  }
  nodes_.push_back(node);
  poses_.push_back(pose);
}

void LoopGraph::add_loop(const Tie& loop) {
  if (squared_error(loop) < can_wait) {
    loops_.push_back(loop);
    is_settled_ = false;
    return;
  }
  const std::vector<Pose> without = poses_;
  const double cost_without = total_cost() + std::min(squared_error(loop), loop_bound);
  const double radius = nodes_[loop.source].radius;
  const bool is_far = distance_between(relative(loop.target, loop.source), loop.T_target_source, radius) > radius;
  if (is_far && may_be_anywhere(loop.target, loop.source)) move_segment_to(loop);
  loops_.push_back(loop);
  if (!is_far && loop.source > loop.target + nodes_bent_first) {
    optimize(loops_.size() - 1, loop.source - nodes_bent_first);
    is_settled_ = false;
    if (total_cost() < cost_without - can_wait / 2) return;
  }
  optimize(loops_.size() - 1);
  if (total_cost() > cost_without) {
    poses_ = without;
  } else {
    is_settled_ = true;
  }
}

void LoopGraph::refute(std::pair<int, int> segments, bool tries_others) {
  const std::vector<bool> kept = kept_loops();
  std::optional<std::size_t> other;
  for (std::size_t i = 0; i < loops_.size(); ++i) {
    if (segments_of(loops_[i]) != segments) continue;
    loops_[i].is_refuted = loops_[i].is_refuted || kept[i];
    if (tries_others && !loops_[i].is_refuted && !loops_[i].is_suspect) other = i;
  }
  if (other) move_segment_to(loops_[*other]);
  optimize(other);
}

void LoopGraph::settle() {
  if (!std::exchange(is_settled_, true)) optimize(std::nullopt);
}

/// Levenberg-Marquardt would not turn a whole segment half round.
void LoopGraph::move_segment_to(const Tie& loop) {
  const Pose motion = poses_[loop.target] * loop.T_target_source * poses_[loop.source].inverse();
  Pieces tied = pieces();
  const bool is_apart = tied.first_of(loop.target) != tied.first_of(loop.source);
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    if (is_apart ? tied.first_of(i) == tied.first_of(loop.source) : nodes_[i].segment == nodes_[loop.source].segment)
      poses_[i] = motion * poses_[i];
  }
  const Pose back = nodes_[0].T_world_node * poses_[0].inverse();
  for (Pose& pose : poses_) pose = made_rigid(back * pose);
}

double LoopGraph::squared_error(const Tie& tie) const {
  if (tie.is_refuted) return HUGE_VAL;
  const Vector6 error = se3_log(tie.T_target_source.inverse() * relative(tie.target, tie.source));
  return error.dot(solve_semidefinite(tie.covariance, error));
}

double LoopGraph::total_cost() const {
  double cost = 0;
  for (const Tie& step : steps_) cost += is_guess(step) ? 0 : squared_error(step);
  for (const Tie& loop : loops_) cost += std::min(squared_error(loop), loop_bound);
  return cost;
}

Link LoopGraph::link_of(const Tie& tie, double weight, double bound) const {
  return {tie.target, tie.source, make_pose_cost(tie.T_target_source, weight * inverse_of(tie.covariance), bound),
          nodes_[tie.source].radius};
}

void LoopGraph::optimize(std::optional<std::size_t> forced, std::size_t first_free) {
  std::vector<Link> links;
  for (std::size_t i = 0; i < loops_.size(); ++i) {
    if (loops_[i].source >= first_free && !loops_[i].is_refuted)
      links.push_back(link_of(loops_[i], 1, i == forced ? HUGE_VAL : loop_bound));
  }
  SolverOptions options;
  options.max_iterations = 20;
  options.tolerance = 1e-4;
  options.matches = {};
  optimize_with(std::move(links), options, first_free);
}

void LoopGraph::optimize_with(std::vector<Link> links, const SolverOptions& options, std::size_t first_free) {
  double stiffest = 0;
  for (std::size_t i = 0; i < steps_.size() && !free_axes_.is_unlocked(); ++i)
    stiffest = std::max(stiffest, lock_stiffness_beside(inverse_of(steps_[i].covariance)));
  for (const Tie& step : steps_) {
    if (step.source < first_free) continue;
    Link& link =
        links.emplace_back(link_of(step, may_be_anywhere(step.target, step.source) ? weight_of_a_guess : 1, HUGE_VAL));
    const Node& node = nodes_[step.source];
    if (!free_axes_.is_unlocked()) {
      link.source_prior = make_lock_cost(free_axes_, node.T_world_node, stiffest, link.radius);
    } else if (!node.down.isZero()) {
      link.source_prior = make_tilt_cost(node.T_world_node, node.down, tilt_deviation);
    }
  }
  std::vector<bool> fixed(poses_.size());
  std::fill_n(fixed.begin(), first_free, true);
  optimize_together(links, fixed, options, poses_);
  for (std::size_t i = 0; i < poses_.size(); ++i) poses_[i] = free_axes_.nearest(nodes_[i].T_world_node, poses_[i]);
}

std::vector<bool> LoopGraph::kept_loops() const {
  std::vector<bool> kept(loops_.size());
  std::map<std::pair<int, int>, int> agreeing;
  for (std::size_t i = 0; i < loops_.size(); ++i) {
    kept[i] = squared_error(loops_[i]) < loop_bound;
    if (kept[i] && !loops_[i].is_suspect) ++agreeing[segments_of(loops_[i])];
  }
  for (std::size_t i = 0; i < loops_.size(); ++i)
    kept[i] = kept[i] && (!may_be_anywhere(loops_[i].target, loops_[i].source) || agreeing[segments_of(loops_[i])] > 1);
  return kept;
}

std::vector<Link> LoopGraph::links_of_kept_loops() const {
  const std::vector<bool> kept = kept_loops();
  std::vector<Link> links;
  for (std::size_t i = 0; i < loops_.size(); ++i) {
    if (kept[i]) links.push_back(link_of(loops_[i], 1, HUGE_VAL));
  }
  return links;
}

Pieces LoopGraph::pieces() const {
  Pieces pieces(nodes_.size());
  for (const Tie& step : steps_) {
    if (!is_guess(step)) pieces.tie(step.target, step.source);
  }
  const std::vector<bool> kept = kept_loops();
  for (std::size_t i = 0; i < loops_.size(); ++i) {
    if (kept[i]) pieces.tie(loops_[i].target, loops_[i].source);
  }
  return pieces;
}

std::vector<Matrix6> LoopGraph::uncertainties(std::size_t source, Paths paths) const {
  std::vector<std::vector<const Tie*>> ties_of(nodes_.size());
  const auto connect = [&](const Tie& tie) {
    ties_of[tie.target].push_back(&tie);
    ties_of[tie.source].push_back(&tie);
  };
  for (const Tie& step : steps_) connect(step);
  for (const Tie& loop : loops_) {
    if (paths == Paths::steps_and_loops && squared_error(loop) < loop_bound) connect(loop);
  }

  // Dijkstra's search. In the source's frame, the covariances along a path simply add up.
  using Visit = std::pair<double, std::size_t>;
  std::vector<Matrix6> covariances(nodes_.size(), Matrix6::Zero());
  std::vector<double> best(nodes_.size(), HUGE_VAL);
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> queue;
  for (queue.emplace(best[source] = 0, source); !queue.empty();) {
    const auto [deviation, node] = queue.top();
    queue.pop();
    if (deviation > best[node]) continue;
    for (const Tie* tie : ties_of[node]) {
      const std::size_t next = tie->target + tie->source - node;
      if (best[next] <= deviation) continue;
      const Matrix6 sum = covariances[node] + carried(tie->covariance, relative(source, tie->source));
      const double wider = deviation_at(nodes_[source].radius, sum);
      if (!(wider < best[next])) continue;
      covariances[next] = sum;
      queue.emplace(best[next] = wider, next);
    }
  }
  return covariances;
}

}  // namespace scanfactor
