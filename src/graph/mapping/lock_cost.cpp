#include "graph/mapping/lock_cost.hpp"

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "cost/sums.hpp"

namespace scanfactor {
namespace {

class LockCost final : public Cost {
 public:
  LockCost(const FreeAxes& free_axes, const Pose& initial, const Vector6& curvatures)
      : free_axes_(free_axes), initial_(initial), metric_(curvatures.asDiagonal()) {}

  std::size_t size() const override { return 1; }
  std::string name() const override { return "locked axes"; }

 private:
  Linearization evaluate(const Pose& T, Matches* /*matches*/) const override {
    const Matrix6 basis = free_axes_.basis(T), weighted = metric_ * basis;
    const Matrix6 locked_part =
        metric_ - weighted * solve_semidefinite(basis.transpose() * weighted, Matrix6(weighted.transpose()));
    const Vector6 offset = se3_log(free_axes_.nearest(initial_, T).inverse() * T);
    return {locked_part, locked_part * offset, offset.dot(locked_part * offset) / 2, 1};
  }

  FreeAxes free_axes_;
  Pose initial_;
  Matrix6 metric_;
};

}  // namespace

std::shared_ptr<const Cost> make_lock_cost(const FreeAxes& free_axes, const Pose& initial, double stiffness,
                                           double radius) {
  const Vector6 scales = (Vector6() << Eigen::Vector3d::Constant(radius * radius), 1, 1, 1).finished();
  return std::make_shared<LockCost>(free_axes, initial, stiffness * scales);
}

// Stiffer would leave less to put back, but Levenberg-Marquardt would damp the free axes along with it.
double lock_stiffness_beside(const Matrix6& H) { return 1e3 * stiffness_of(H)[3]; }

void lock_source(Link& link, const FreeAxes& free_axes, const Pose& initial, const Pose& T_target_source) {
  if (free_axes.is_unlocked()) return;
  const double stiffness = lock_stiffness_beside(link.cost->linearize(T_target_source).H);
  link.source_prior = make_lock_cost(free_axes, initial, stiffness, link.radius);
}

}  // namespace scanfactor
