#include "graph/mapping/pose_cost.hpp"

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "cost/sums.hpp"

namespace scanfactor {
namespace {

class PoseCost final : public Cost {
 public:
  PoseCost(const Pose& measured, const Matrix6& information, double bound)
      : inverse_(measured.inverse()), information_(information), bound_(bound) {}

  std::size_t size() const override { return 1; }
  std::string name() const override { return "relative pose"; }

 private:
  Linearization evaluate(const Pose& T, Matches* /*matches*/) const override {
    const Vector6 error = se3_log(inverse_ * T), pull = information_ * error;
    const double squared = error.dot(pull), root = 1 / (1 + squared / bound_);
    return in_coordinates({root * root * information_, root * root * pull, root * squared / 2, 1},
                          inverse_of(se3_left_jacobian(-error)));
  }

  Pose inverse_;
  Matrix6 information_;
  double bound_;
};

}  // namespace

std::shared_ptr<const Cost> make_pose_cost(const Pose& measured, const Matrix6& information, double bound) {
  return std::make_shared<PoseCost>(measured, information, bound);
}

std::shared_ptr<const Cost> make_tilt_cost(const Pose& level, const Eigen::Vector3d& down, double deviation) {
  const Eigen::Vector3d own = level.linear().transpose() * down;
  Matrix6 information = Matrix6::Zero();
  information.topLeftCorner<3, 3>() = (Eigen::Matrix3d::Identity() - own * own.transpose()) / (deviation * deviation);
  return make_pose_cost(level, information);
}

std::shared_ptr<const Cost> frozen(const Linearization& linearization, const Pose& T, double weight) {
  Matrix6 damped = linearization.H;
  damped.diagonal() += 1e-6 * stiffness_of(damped);  // A corridor's optimum is nowhere.
  return make_pose_cost(T * se3_exp(-solve_semidefinite(damped, linearization.g)), weight * linearization.H);
}

}  // namespace scanfactor
