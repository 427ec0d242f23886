#include "registration/hold.hpp"

#include "cost/adjusted_cost.hpp"
#include "support/se3.hpp"

namespace scanfactor {
namespace {

class HeldCost final : public AdjustedCost {
 public:
  HeldCost(std::shared_ptr<const Cost> cost, const Matrix6& spring, const Pose& initial)
      : AdjustedCost(std::move(cost)), spring_(spring), initial_(initial) {}

  void adjust(const Pose& T, Linearization& sum) const override {
    const Vector6 stretch = se3_log(initial_.inverse() * T);
    sum.H += spring_;
    sum.g += spring_ * stretch;
    sum.cost += 0.5 * stretch.dot(spring_ * stretch);
  }

 private:
  Matrix6 spring_;
  Pose initial_;
};

}  // namespace

std::shared_ptr<const Cost> held_along(std::shared_ptr<const Cost> cost, const Matrix6& unseen, const Pose& initial,
                                       const Pose& present) {
  const double stiffness = 10 * cost->linearize(present).H.diagonal().tail<3>().cwiseAbs().sum();
  return std::make_shared<HeldCost>(std::move(cost), stiffness * unseen, initial);
}

}  // namespace scanfactor
