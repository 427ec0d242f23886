#include "graph/factors/blocks.hpp"

#include "common/se3.hpp"

namespace scanfactor {

TargetBlocks target_blocks(const Linearization& linearization, const Pose& T_target_source) {
  // Exp(-a) T Exp(b) = T Exp(A a) Exp(b) = T Exp(A a + b + [A a, b] / 2 + ...)
  const Matrix6 A = -adjoint(T_target_source.inverse());
  Matrix6 cross = linearization.H;
  if (linearization.full_newton) {
    const Eigen::Matrix3d turn = skew(linearization.g.head<3>()), shift = skew(linearization.g.tail<3>());
    Matrix6 bracket;
    bracket << turn, shift, shift, Eigen::Matrix3d::Zero();
    cross -= 0.5 * bracket;
  }
  return {A.transpose() * linearization.H * A, A.transpose() * cross, A.transpose() * linearization.g};
}

}  // namespace scanfactor
