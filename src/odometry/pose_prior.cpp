#include "odometry/pose_prior.hpp"

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "cost/adjusted_cost.hpp"

namespace scanfactor {
namespace {

class CostWithPosePrior final : public AdjustedCost {
 public:
  CostWithPosePrior(std::shared_ptr<const Cost> cost, const PosePrior& prior, double weight)
      : AdjustedCost(std::move(cost)), prior_(prior), weight_(weight) {}

  void adjust(const Pose& T, Linearization& sum) const override {
    const Linearization own = prior_.linearize(T);
    sum.H += weight_ * own.H;
    sum.g += weight_ * own.g;
    sum.cost += weight_ * own.cost;
  }

 private:
  PosePrior prior_;
  double weight_;
};

}  // namespace

PosePrior::PosePrior(const Pose& mean, const Matrix6& covariance, double degrees_of_freedom)
    : mean_(mean),
      covariance_(covariance),
      whitening_(whitening_of(covariance)),
      degrees_of_freedom_(degrees_of_freedom) {}

double PosePrior::surprise(const Vector6& step) const {
  const Vector6 deviations = whitening_ * step;
  const auto of = [&](int part) { return std::log1p(deviations.segment<3>(part).squaredNorm() / degrees_of_freedom_); };
  return (degrees_of_freedom_ + 3) / 2 * (of(0) + of(3));
}

double PosePrior::surprise(const PoseMeasurement& scan) const {
  const Matrix6 gain = covariance_ * scan.information;
  return surprise(
      Vector6(inverse_of(Matrix6::Identity() + gain) * gain * se3_log(mean_.inverse() * scan.T_world_sensor)));
}

Linearization PosePrior::linearize(const Pose& T) const {
  const Vector6 step = se3_log(mean_.inverse() * T), deviations = whitening_ * step;
  Linearization result;
  result.cost = surprise(step);
  Vector6 weights;
  for (const int part : {0, 3})
    weights.segment<3>(part).setConstant((degrees_of_freedom_ + 3) /
                                         (degrees_of_freedom_ + deviations.segment<3>(part).squaredNorm()));
  result.H = whitening_.transpose() * weights.asDiagonal() * whitening_;
  result.g = whitening_.transpose() * weights.cwiseProduct(deviations);
  return result;
}

std::shared_ptr<const Cost> with_prior(std::shared_ptr<const Cost> cost, const PosePrior& prior, double weight) {
  return std::make_shared<CostWithPosePrior>(std::move(cost), prior, weight);
}

}  // namespace scanfactor
