#include "scanfactor/graph/sweep_factor.hpp"

#include <gtsam/linear/HessianFactor.h>

#include <iostream>
#include <set>

#include "common/require.hpp"
#include "common/se3.hpp"
#include "graph/gtsam_compat.hpp"
#include "scanfactor/graph/pose3.hpp"

namespace scanfactor {

struct SweepFactor::Evaluation {
  Pose T_target_begin, T_target_end;
  SweepLinearization sum;
};

SweepFactor::SweepFactor(const gtsam::KeyVector& keys, std::optional<gtsam::Pose3> T_world_target,
                         std::shared_ptr<const SweepCost> cost, double weight)
    : NonlinearFactor(keys), T_world_target_(std::move(T_world_target)), cost_(std::move(cost)), weight_(weight) {
  if (!cost_) throw std::invalid_argument("the factor's cost is null");
  if (std::set(keys.begin(), keys.end()).size() < keys.size())
    throw std::invalid_argument("the factor has the same key twice");
  require_positive("weight", weight);
}

SweepFactor::SweepFactor(gtsam::Key target, gtsam::Key begin, gtsam::Key end, std::shared_ptr<const SweepCost> cost,
                         double weight)
    : SweepFactor(gtsam::KeyVector{target, begin, end}, std::nullopt, std::move(cost), weight) {}

SweepFactor::SweepFactor(const gtsam::Pose3& T_world_target, gtsam::Key begin, gtsam::Key end,
                         std::shared_ptr<const SweepCost> cost, double weight)
    : SweepFactor(gtsam::KeyVector{begin, end}, T_world_target, std::move(cost), weight) {}

std::shared_ptr<const SweepFactor::Evaluation> SweepFactor::evaluate(const gtsam::Values& values) const {
  const Pose T_target_world =
      from_gtsam(T_world_target_ ? *T_world_target_ : values.at<gtsam::Pose3>(front())).inverse();
  const Pose begin = T_target_world * from_gtsam(values.at<gtsam::Pose3>(keys()[size() - 2]));
  const Pose end = T_target_world * from_gtsam(values.at<gtsam::Pose3>(back()));
  auto last = std::atomic_load(&last_);
  if (!last || last->T_target_begin.affine() != begin.affine() || last->T_target_end.affine() != end.affine()) {
    last = std::make_shared<const Evaluation>(Evaluation{begin, end, cost_->linearize(begin, end)});
    std::atomic_store(&last_, last);
  }
  return last;
}

double SweepFactor::error(const gtsam::Values& values) const { return weight_ * evaluate(values)->sum.cost; }

gtsam::GaussianFactor::shared_ptr SweepFactor::linearize(const gtsam::Values& values) const {
  const auto at = evaluate(values);
  // From steps of the factor's keys to steps of the two relative poses.
  const auto width = static_cast<Eigen::Index>(6 * size());
  gtsam::Matrix J = gtsam::Matrix::Zero(12, width);
  J.rightCols(12).setIdentity();
  if (!T_world_target_) J.leftCols(6) << -adjoint(at->T_target_begin.inverse()), -adjoint(at->T_target_end.inverse());

  const gtsam::Vector g = J.transpose() * gtsam::Vector(at->sum.g);
  gtsam::Matrix augmented(width + 1, width + 1);
  augmented << J.transpose() * gtsam::Matrix(at->sum.H) * J, -g, -g.transpose(), 2 * at->sum.cost;
  const gtsam::SymmetricBlockMatrix blocks(std::vector<Eigen::Index>(size(), 6), gtsam::Matrix(weight_ * augmented),
                                           true);
  return make_gtsam_shared<gtsam::HessianFactor>(keys(), blocks);
}

gtsam::NonlinearFactor::shared_ptr SweepFactor::clone() const {
  return make_gtsam_shared<SweepFactor>(SweepFactor(keys(), T_world_target_, cost_, weight_));
}

void SweepFactor::print(const std::string& title, const gtsam::KeyFormatter& formatter) const {
  std::cout << fmt::format("{}SweepFactor({}, {}, {}): {}, {} points, weight {}\n", title,
                           T_world_target_ ? "fixed" : formatter(front()), formatter(keys()[size() - 2]),
                           formatter(back()), cost_->name(), cost_->size(), weight_);
}

bool SweepFactor::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* factor = dynamic_cast<const SweepFactor*>(&other);
  return factor != nullptr && keys() == factor->keys() && cost_ == factor->cost_ &&
         std::abs(weight_ - factor->weight_) <= tolerance &&
         (!T_world_target_ || T_world_target_->equals(*factor->T_world_target_, tolerance));
}

std::size_t SweepFactor::inliers(const gtsam::Values& values) const { return evaluate(values)->sum.inliers; }

double SweepFactor::inlier_fraction(const gtsam::Values& values) const {
  return static_cast<double>(inliers(values)) / static_cast<double>(std::max<std::size_t>(1, cost_->size()));
}

}  // namespace scanfactor
