#include "common/linear_algebra.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SVD>

namespace scanfactor {

Eigen::MatrixXd product(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B) { return A * B; }
Eigen::MatrixXd inner_product(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B) { return A.transpose() * B; }
Eigen::MatrixXd outer_product(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B) { return A * B.transpose(); }

Eigensystem<3> principal_axes(const Eigen::Matrix3d& covariance) {
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(covariance);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Eigen::Vector3d principal_variances(const Eigen::Matrix3d& covariance) {
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  return solver.computeDirect(covariance, Eigen::EigenvaluesOnly).eigenvalues();
}

Eigensystem<3> precise_principal_axes(const Eigen::Matrix3d& covariance) {
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(covariance);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Eigensystem<Eigen::Dynamic> eigensystem(const Eigen::MatrixXd& A) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(A);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

// Eigen's own solver for this compiles two other forms of the problem too.
Eigensystem<Eigen::Dynamic> generalized_eigensystem(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B) {
  const Eigen::LLT<Eigen::MatrixXd> factor(B);
  Eigen::MatrixXd whitened = A.selfadjointView<Eigen::Lower>();
  factor.matrixL().solveInPlace<Eigen::OnTheLeft>(whitened);
  factor.matrixU().solveInPlace<Eigen::OnTheRight>(whitened);
  Eigensystem<Eigen::Dynamic> system = eigensystem(whitened);
  factor.matrixU().solveInPlace(system.vectors);
  return system;
}

Eigen::Matrix3d nearest_rotation(const Eigen::Matrix3d& M) {
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(M, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::Vector3d handedness(1, 1, svd.matrixU().determinant() * svd.matrixV().determinant());
  return svd.matrixU() * handedness.asDiagonal() * svd.matrixV().transpose();
}

Matrix6 inverse_of(const Matrix6& A) { return A.inverse(); }

bool is_positive_definite(const Matrix6& A) { return Eigen::LLT<Matrix6>(A).info() == Eigen::Success; }

bool is_covariance(const Eigen::MatrixXd& A) {
  return A.allFinite() && A.isApprox(A.transpose(), 1e-6) && Eigen::LLT<Eigen::MatrixXd>(A).info() == Eigen::Success;
}

Matrix6 whitening_of(const Matrix6& covariance) {
  Matrix6 whitening = Matrix6::Identity();
  Eigen::LLT<Matrix6>(covariance).matrixL().solveInPlace(whitening);
  return whitening;
}

Eigen::Matrix3d whitening_of(const Eigen::Matrix3d& covariance) {
  return Eigen::Matrix3d(covariance.llt().matrixL()).inverse();
}

std::optional<Vector6> solve_definite(const Matrix6& A, const Vector6& b) {
  const Eigen::LLT<Matrix6> factor(A);
  return factor.info() == Eigen::Success ? std::optional<Vector6>(factor.solve(b)) : std::nullopt;
}

std::optional<Eigen::VectorXd> solve_definite(const Eigen::MatrixXd& A, const Eigen::VectorXd& b) {
  const Eigen::LLT<Eigen::MatrixXd> factor(A);
  return factor.info() == Eigen::Success ? std::optional<Eigen::VectorXd>(factor.solve(b)) : std::nullopt;
}

Vector6 solve_semidefinite(const Matrix6& A, const Vector6& b) { return Eigen::LDLT<Matrix6>(A).solve(b); }
Matrix6 solve_semidefinite(const Matrix6& A, const Matrix6& B) { return Eigen::LDLT<Matrix6>(A).solve(B); }

}  // namespace scanfactor
