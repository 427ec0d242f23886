#include "registration/local/degeneracy_prior.hpp"

#include "common/se3.hpp"
#include "cost/adjusted_cost.hpp"

namespace scanfactor {
namespace {

class CostWithPrior final : public AdjustedCost {
 public:
  CostWithPrior(std::shared_ptr<const Cost> cost, const Matrix6& information, const Pose& initial)
      : AdjustedCost(std::move(cost)), information_(information), initial_(initial) {}

  void adjust(const Pose& T, Linearization& sum) const override {
    const Vector6 offset = se3_log(initial_.inverse() * T);
    sum.H += information_;
    sum.g += information_ * offset;
    sum.cost += 0.5 * offset.dot(information_ * offset);
  }

 private:
  Matrix6 information_;
  Pose initial_;
};

}  // namespace

std::shared_ptr<const Cost> with_degeneracy_prior(std::shared_ptr<const Cost> cost, const Matrix6& degeneracy,
                                                  const Pose& initial, const Pose& present) {
  // Ten times the whole cost outweighs its noise, and still leaves the system well conditioned.
  const double stiffness = 10 * cost->linearize(present).H.diagonal().tail<3>().cwiseAbs().sum();
  return std::make_shared<CostWithPrior>(std::move(cost), stiffness * degeneracy, initial);
}

}  // namespace scanfactor
