#include "odometry/pose_prior.hpp"

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "cost/adjusted_cost.hpp"

namespace scanfactor {
namespace {

/// Fewer give way sooner to a sudden move, and to a wrong match too.
constexpr double degrees_of_freedom = 4;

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

PosePrior::PosePrior(const Pose& mean, const Matrix6& covariance)
    : mean_(mean), covariance_(covariance), whitening_(whitening_of(covariance)) {}

Linearization PosePrior::linearize(const Pose& T) const {
  const Vector6 deviations = whitening_ * se3_log(mean_.inverse() * T);
  Linearization result;
  Vector6 weights;
  for (const int part : {0, 3}) {
    const double squared = deviations.segment<3>(part).squaredNorm();
    result.cost += (degrees_of_freedom + 3) / 2 * std::log1p(squared / degrees_of_freedom);
    weights.segment<3>(part).setConstant((degrees_of_freedom + 3) / (degrees_of_freedom + squared));
  }
  result.H = whitening_.transpose() * weights.asDiagonal() * whitening_;
  result.g = whitening_.transpose() * weights.cwiseProduct(deviations);
  return result;
}

std::shared_ptr<const Cost> with_prior(std::shared_ptr<const Cost> cost, const PosePrior& prior, double weight) {
  return std::make_shared<CostWithPosePrior>(std::move(cost), prior, weight);
}

}  // namespace scanfactor
