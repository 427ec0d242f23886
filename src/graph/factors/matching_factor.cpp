#include "scanfactor/graph/matching_factor.hpp"

#include <gtsam/linear/HessianFactor.h>

#include <iostream>

#include "cost/sums.hpp"
#include "graph/factors/blocks.hpp"
#include "graph/factors/factor_state.hpp"
#include "graph/gtsam_compat.hpp"

namespace scanfactor {

struct MatchingFactor::State : FactorState<Request> {
  using FactorState::FactorState;
};

MatchingFactor::MatchingFactor(gtsam::Key target, gtsam::Key source, std::shared_ptr<const Cost> cost,
                               const MatchingFactorOptions& options)
    : NonlinearFactor(gtsam::KeyVector{target, source}),
      state_(std::make_unique<State>(keys(), std::move(cost), options, std::nullopt)) {}

MatchingFactor::MatchingFactor(const gtsam::Pose3& T_world_target, gtsam::Key source, std::shared_ptr<const Cost> cost,
                               const MatchingFactorOptions& options)
    : NonlinearFactor(gtsam::KeyVector{source}),
      state_(std::make_unique<State>(keys(), std::move(cost), options, from_gtsam(T_world_target))) {}

MatchingFactor::MatchingFactor(const MatchingFactor& other)
    : NonlinearFactor(other), state_(std::make_unique<State>(*other.state_)) {}

MatchingFactor::~MatchingFactor() = default;

double MatchingFactor::error(const gtsam::Values& values) const {
  return state_->options().weight * state_->answer(keys(), values, Purpose::trial).cost;
}

gtsam::GaussianFactor::shared_ptr MatchingFactor::linearize(const gtsam::Values& values) const {
  Linearization own = state_->answer(keys(), values, Purpose::linearization);
  const MatchingFactorOptions& options = state_->options();
  own.H.diagonal() += options.damping * stiffness_of(own.H);
  own.H *= options.weight;
  own.g *= options.weight;

  // A HessianFactor stands for (f - 2 x'g + x'Gx) / 2.
  const double f = 2 * options.weight * own.cost;
  if (size() == 1)
    return make_gtsam_shared<gtsam::HessianFactor>(front(), gtsam::Matrix(own.H), gtsam::Vector(-own.g), f);
  const TargetBlocks blocks = target_blocks(own, state_->poses_in(keys(), values));
  return make_gtsam_shared<gtsam::HessianFactor>(front(), back(), blocks.H_target_target, blocks.H_target_source,
                                                 -blocks.g_target, own.H, -own.g, f);
}

// A batch spreads its own work over the threads, which GTSAM's would only keep waiting for the lock.
bool MatchingFactor::sendable() const { return !state_->options().batch; }

gtsam::NonlinearFactor::shared_ptr MatchingFactor::clone() const { return make_gtsam_shared<MatchingFactor>(*this); }

void MatchingFactor::print(const std::string& title, const gtsam::KeyFormatter& formatter) const {
  std::cout << fmt::format("{}MatchingFactor({}, {}): {}, {} points, weight {}\n", title,
                           size() == 1 ? "fixed" : formatter(front()), formatter(back()), cost()->name(),
                           cost()->size(), state_->options().weight);
}

bool MatchingFactor::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* factor = dynamic_cast<const MatchingFactor*>(&other);
  return factor != nullptr && keys() == factor->keys() && state_->equals(*factor->state_, tolerance);
}

const std::shared_ptr<const Cost>& MatchingFactor::cost() const { return state_->cost(); }
const Scan& MatchingFactor::target() const { return inputs_of(*cost()).target; }
const Scan& MatchingFactor::source() const { return inputs_of(*cost()).source; }

std::vector<Correspondence> MatchingFactor::correspondences(const gtsam::Values& values) const {
  return state_->correspondences(keys(), values);
}

std::size_t MatchingFactor::inliers(const gtsam::Values& values) const {
  return state_->answer(keys(), values, Purpose::query).inliers;
}

double MatchingFactor::inlier_fraction(const gtsam::Values& values) const {
  return state_->inlier_fraction(keys(), values);
}

Counts MatchingFactor::counts() const { return state_->counts(); }
std::size_t MatchingFactor::memory_bytes() const { return sizeof(*this) + state_->memory_bytes(); }

double weight_for_deviation(const Cost& cost, const Pose& T_target_source, double deviation) {
  require_positive("deviation", deviation);
  const Linearization linearization = cost.linearize(T_target_source);
  if (linearization.inliers == 0) throw std::invalid_argument("the cost has no inliers at this pose");
  return weight_for(linearization.H, deviation);
}

}  // namespace scanfactor
