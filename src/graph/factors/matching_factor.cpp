#include "scanfactor/graph/matching_factor.hpp"

#include <gtsam/linear/HessianFactor.h>

#include <algorithm>
#include <iostream>
#include <mutex>

#include "common/require.hpp"
#include "cost/sums.hpp"
#include "graph/factors/blocks.hpp"
#include "graph/gtsam_compat.hpp"
#include "registration/local/evaluator.hpp"
#include "scanfactor/graph/pose3.hpp"

namespace scanfactor {

/// Its mutex guards the state of every member. A factor outside any batch is a batch of one.
class FactorBatch::Members {
 public:
  std::mutex mutex;
  std::vector<const MatchingFactor*> factors;

  /// Brings every member that `values` has poses for up to date.
  void evaluate(const gtsam::Values& values, Purpose purpose);
};

FactorBatch::FactorBatch() : members_(std::make_shared<Members>()) {}

struct MatchingFactor::State {
  State(std::shared_ptr<const Cost> shared_cost, const MatchingFactorOptions& chosen, const std::optional<Pose>& fixed)
      : cost(shared_cost ? std::move(shared_cost) : throw std::invalid_argument("the factor's cost is null")),
        options(chosen),
        T_world_target(fixed),
        evaluator(*cost, chosen.matches) {
    require_positive("weight", options.weight);
    require_not_negative("damping", options.damping);
  }

  void join(const MatchingFactor* factor) {
    batch = options.batch.value_or(FactorBatch()).members_;
    const std::lock_guard lock(batch->mutex);
    batch->factors.push_back(factor);
  }

  Pose relative_pose(const gtsam::KeyVector& keys, const gtsam::Values& values) const {
    const Pose target = T_world_target ? *T_world_target : from_gtsam(values.at<gtsam::Pose3>(keys.front()));
    return target.inverse() * from_gtsam(values.at<gtsam::Pose3>(keys.back()));
  }

  /// The cost's own linearization. `tally`, if there is one, counts the call.
  Linearization evaluate(const Pose& T, const gtsam::Values& values, Purpose purpose, int* tally) {
    const std::lock_guard lock(batch->mutex);
    if (tally != nullptr) ++*tally;
    if (!evaluator.has_answer(T, purpose)) batch->evaluate(values, purpose);
    return evaluator.last();
  }

  std::shared_ptr<const Cost> cost;
  MatchingFactorOptions options;
  std::optional<Pose> T_world_target;
  Evaluator evaluator;
  Counts counts;
  std::shared_ptr<FactorBatch::Members> batch;
};

void FactorBatch::Members::evaluate(const gtsam::Values& values, Purpose purpose) {
  try {
    std::vector<Request> requests;
    for (const MatchingFactor* factor : factors) {
      if (!values.exists(factor->front()) || !values.exists(factor->back())) continue;
      MatchingFactor::State& state = *factor->state_;
      if (auto request = state.evaluator.plan(state.relative_pose(factor->keys(), values), purpose))
        requests.push_back(*request);
    }
    linearize_all(requests);
  } catch (...) {
    for (const MatchingFactor* factor : factors) factor->state_->evaluator.forget();
    throw;
  }
}

MatchingFactor::MatchingFactor(gtsam::Key target, gtsam::Key source, std::shared_ptr<const Cost> cost,
                               const MatchingFactorOptions& options)
    : NonlinearFactor(gtsam::KeyVector{target, source}),
      state_(std::make_unique<State>(std::move(cost), options, std::nullopt)) {
  if (target == source) throw std::invalid_argument("the factor's target and source are the same key");
  state_->join(this);
}

MatchingFactor::MatchingFactor(const gtsam::Pose3& T_world_target, gtsam::Key source, std::shared_ptr<const Cost> cost,
                               const MatchingFactorOptions& options)
    : NonlinearFactor(gtsam::KeyVector{source}),
      state_(std::make_unique<State>(std::move(cost), options, from_gtsam(T_world_target))) {
  state_->join(this);
}

MatchingFactor::MatchingFactor(const MatchingFactor& other) : NonlinearFactor(other) {
  {
    const std::lock_guard lock(other.state_->batch->mutex);
    state_ = std::make_unique<State>(*other.state_);
  }
  // GTSAM gives a clone new keys behind our back, and may use it in another graph.
  state_->options.batch.reset();
  state_->join(this);
}

MatchingFactor::~MatchingFactor() {
  const std::lock_guard lock(state_->batch->mutex);
  std::vector<const MatchingFactor*>& factors = state_->batch->factors;
  factors.erase(std::find(factors.begin(), factors.end(), this));
}

double MatchingFactor::error(const gtsam::Values& values) const {
  const Pose T = state_->relative_pose(keys(), values);
  return state_->options.weight * state_->evaluate(T, values, Purpose::trial, &state_->counts.trials).cost;
}

gtsam::GaussianFactor::shared_ptr MatchingFactor::linearize(const gtsam::Values& values) const {
  const Pose T = state_->relative_pose(keys(), values);
  Linearization source = state_->evaluate(T, values, Purpose::linearization, &state_->counts.linearizations);
  const MatchingFactorOptions& options = state_->options;
  source.H.diagonal() += options.damping * stiffness_of(source.H);
  source.H *= options.weight;
  source.g *= options.weight;

  // A HessianFactor stands for (f - 2 x'g + x'Gx) / 2.
  const double f = 2 * options.weight * source.cost;
  if (size() == 1)
    return make_gtsam_shared<gtsam::HessianFactor>(front(), gtsam::Matrix(source.H), gtsam::Vector(-source.g), f);
  const TargetBlocks target = target_blocks(source, T);
  return make_gtsam_shared<gtsam::HessianFactor>(front(), back(), target.H_target_target, target.H_target_source,
                                                 -target.g_target, source.H, -source.g, f);
}

// A batch spreads its own work over the threads, which GTSAM's would only keep waiting for the lock.
bool MatchingFactor::sendable() const { return !state_->options.batch; }

gtsam::NonlinearFactor::shared_ptr MatchingFactor::clone() const { return make_gtsam_shared<MatchingFactor>(*this); }

void MatchingFactor::print(const std::string& title, const gtsam::KeyFormatter& formatter) const {
  std::cout << fmt::format("{}MatchingFactor({}, {}): {}, {} points, weight {}\n", title,
                           size() == 1 ? "fixed" : formatter(front()), formatter(back()), cost()->name(),
                           cost()->size(), state_->options.weight);
}

bool MatchingFactor::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* factor = dynamic_cast<const MatchingFactor*>(&other);
  if (factor == nullptr || keys() != factor->keys() || cost() != factor->cost()) return false;
  const auto close = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
  const MatchingFactorOptions &ours = state_->options, &theirs = factor->state_->options;
  return close(ours.weight, theirs.weight) && close(ours.damping, theirs.damping) &&
         close(ours.matches.rotation_tolerance.value_or(0), theirs.matches.rotation_tolerance.value_or(0)) &&
         close(ours.matches.translation_tolerance.value_or(0), theirs.matches.translation_tolerance.value_or(0)) &&
         ours.matches.hold_through_trials == theirs.matches.hold_through_trials &&
         (size() == 2 ||
          to_gtsam(*state_->T_world_target).equals(to_gtsam(*factor->state_->T_world_target), tolerance));
}

const std::shared_ptr<const Cost>& MatchingFactor::cost() const { return state_->cost; }

std::size_t MatchingFactor::inliers(const gtsam::Values& values) const {
  return state_->evaluate(state_->relative_pose(keys(), values), values, Purpose::linearization, nullptr).inliers;
}

double MatchingFactor::inlier_fraction(const gtsam::Values& values) const {
  return static_cast<double>(inliers(values)) / static_cast<double>(std::max<std::size_t>(1, cost()->size()));
}

Counts MatchingFactor::counts() const {
  const std::lock_guard lock(state_->batch->mutex);
  return {state_->counts.linearizations, state_->counts.trials, state_->evaluator.match_updates()};
}

std::size_t MatchingFactor::memory_bytes() const {
  const std::lock_guard lock(state_->batch->mutex);
  return sizeof(*this) + sizeof(State) + state_->evaluator.kept_bytes();
}

double weight_for_deviation(const Cost& cost, const Pose& T_target_source, double deviation) {
  require_positive("deviation", deviation);
  const Linearization linearization = cost.linearize(T_target_source);
  if (linearization.inliers == 0) throw std::invalid_argument("the cost has no inliers at this pose");
  return 1 / (deviation * deviation * stiffness_of(linearization.H)[3]);
}

}  // namespace scanfactor
