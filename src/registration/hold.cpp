#include "registration/hold.hpp"

#include "support/se3.hpp"

namespace scanfactor {
namespace {

class HeldCost final : public Cost {
 public:
  HeldCost(std::shared_ptr<const Cost> cost, const Matrix6& spring, const Pose& initial)
      : cost_(std::move(cost)), spring_(spring), initial_(initial) {}

  std::size_t size() const override { return cost_->size(); }
  std::string name() const override { return cost_->name(); }

 private:
  Linearization evaluate(const Pose& T, Matches* matches) const override {
    Linearization sum = matches != nullptr ? cost_->linearize(T, *matches) : cost_->linearize(T);
    const Vector6 stretch = se3_log(initial_.inverse() * T);
    sum.H += spring_;
    sum.g += spring_ * stretch;
    sum.cost += 0.5 * stretch.dot(spring_ * stretch);
    return sum;
  }

  std::shared_ptr<const Cost> cost_;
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
