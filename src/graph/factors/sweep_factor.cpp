#include "scanfactor/graph/sweep_factor.hpp"

#include <gtsam/linear/HessianFactor.h>

#include <iostream>

#include "common/se3.hpp"
#include "cost/sums.hpp"
#include "graph/factors/factor_state.hpp"
#include "graph/gtsam_compat.hpp"

namespace scanfactor {

struct SweepFactor::State : FactorState<SweepRequest> {
  using FactorState::FactorState;
};

SweepFactor::SweepFactor(gtsam::Key target, gtsam::Key begin, gtsam::Key end, std::shared_ptr<const SweepCost> cost,
                         const MatchingFactorOptions& options)
    : NonlinearFactor(gtsam::KeyVector{target, begin, end}),
      state_(std::make_unique<State>(keys(), std::move(cost), options, std::nullopt)) {}

SweepFactor::SweepFactor(const gtsam::Pose3& T_world_target, gtsam::Key begin, gtsam::Key end,
                         std::shared_ptr<const SweepCost> cost, const MatchingFactorOptions& options)
    : NonlinearFactor(gtsam::KeyVector{begin, end}),
      state_(std::make_unique<State>(keys(), std::move(cost), options, from_gtsam(T_world_target))) {}

SweepFactor::SweepFactor(gtsam::Key target, gtsam::Key begin, gtsam::Key end, std::shared_ptr<const SweepCost> cost,
                         double weight)
    : SweepFactor(target, begin, end, std::move(cost), MatchingFactorOptions{weight}) {}

SweepFactor::SweepFactor(const gtsam::Pose3& T_world_target, gtsam::Key begin, gtsam::Key end,
                         std::shared_ptr<const SweepCost> cost, double weight)
    : SweepFactor(T_world_target, begin, end, std::move(cost), MatchingFactorOptions{weight}) {}

SweepFactor::SweepFactor(const SweepFactor& other)
    : NonlinearFactor(other), state_(std::make_unique<State>(*other.state_)) {}

SweepFactor& SweepFactor::operator=(const SweepFactor& other) {
  if (this == &other) return *this;
  state_ = std::make_unique<State>(*other.state_);
  NonlinearFactor::operator=(other);
  return *this;
}

SweepFactor::~SweepFactor() = default;

double SweepFactor::error(const gtsam::Values& values) const {
  return state_->options().weight * state_->answer(keys(), values, Purpose::trial).cost;
}

gtsam::GaussianFactor::shared_ptr SweepFactor::linearize(const gtsam::Values& values) const {
  SweepLinearization own = state_->answer(keys(), values, Purpose::linearization);
  const Vector6 stiffness = stiffness_of(own.H.topLeftCorner<6, 6>() + own.H.bottomRightCorner<6, 6>());
  own.H.diagonal() += state_->options().damping * stiffness.replicate<2, 1>();

  // From steps of the factor's keys to steps of the two relative poses.
  const auto width = static_cast<Eigen::Index>(6 * size());
  gtsam::Matrix J = gtsam::Matrix::Zero(12, width);
  J.rightCols(12).setIdentity();
  if (!state_->has_fixed_target()) {
    const SweepEnds ends = state_->poses_in(keys(), values);
    J.leftCols(6) << -adjoint(ends.begin.inverse()), -adjoint(ends.end.inverse());
  }

  const gtsam::Vector g = J.transpose() * gtsam::Vector(own.g);
  gtsam::Matrix augmented(width + 1, width + 1);
  augmented << J.transpose() * gtsam::Matrix(own.H) * J, -g, -g.transpose(), 2 * own.cost;
  const gtsam::SymmetricBlockMatrix blocks(std::vector<Eigen::Index>(size(), 6),
                                           gtsam::Matrix(state_->options().weight * augmented), true);
  return make_gtsam_shared<gtsam::HessianFactor>(keys(), blocks);
}

bool SweepFactor::sendable() const { return !state_->options().batch; }

gtsam::NonlinearFactor::shared_ptr SweepFactor::clone() const { return make_gtsam_shared<SweepFactor>(*this); }

void SweepFactor::print(const std::string& title, const gtsam::KeyFormatter& formatter) const {
  std::cout << fmt::format("{}SweepFactor({}, {}, {}): {}, {} points, weight {}\n", title,
                           state_->has_fixed_target() ? "fixed" : formatter(front()), formatter(keys()[size() - 2]),
                           formatter(back()), cost()->name(), cost()->size(), state_->options().weight);
}

bool SweepFactor::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* factor = dynamic_cast<const SweepFactor*>(&other);
  return factor != nullptr && keys() == factor->keys() && state_->equals(*factor->state_, tolerance);
}

const std::shared_ptr<const SweepCost>& SweepFactor::cost() const { return state_->cost(); }
const Scan& SweepFactor::target() const { return inputs_of(*cost()).target; }
const Scan& SweepFactor::source() const { return inputs_of(*cost()).source; }

std::vector<Correspondence> SweepFactor::correspondences(const gtsam::Values& values) const {
  return state_->correspondences(keys(), values);
}

std::size_t SweepFactor::inliers(const gtsam::Values& values) const {
  return state_->answer(keys(), values, Purpose::query).inliers;
}

double SweepFactor::inlier_fraction(const gtsam::Values& values) const {
  return state_->inlier_fraction(keys(), values);
}

Counts SweepFactor::counts() const { return state_->counts(); }
std::size_t SweepFactor::memory_bytes() const { return sizeof(*this) + state_->memory_bytes(); }

}  // namespace scanfactor
