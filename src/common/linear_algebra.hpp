// Eigen's decompositions, and its products of any size, behind plain functions. Each takes the compiler seconds
// wherever it is written out, and here only once.
#pragma once

#include <optional>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

Eigen::MatrixXd product(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B);
/// A' B
Eigen::MatrixXd inner_product(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B);
/// A B'
Eigen::MatrixXd outer_product(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B);
/// J C J': the covariance of J x.
inline Eigen::MatrixXd propagated(const Eigen::MatrixXd& C, const Eigen::MatrixXd& J) {
  return outer_product(product(J, C), J);
}
/// B' H B: a quadratic form in the coordinates of B's columns.
inline Eigen::MatrixXd projected(const Eigen::MatrixXd& H, const Eigen::MatrixXd& B) {
  return product(inner_product(B, H), B);
}

/// The eigenvalues of a symmetric matrix, rising, and its eigenvectors as columns.
template <int size>
struct Eigensystem {
  Eigen::Matrix<double, size, 1> values;
  Eigen::Matrix<double, size, size> vectors;
};

/// In closed form, which is quick. Eigenvalues that nearly coincide lose half of their digits.
Eigensystem<3> principal_axes(const Eigen::Matrix3d& covariance);
/// The same without the eigenvectors.
Eigen::Vector3d principal_variances(const Eigen::Matrix3d& covariance);
/// By iteration, to full precision.
Eigensystem<3> precise_principal_axes(const Eigen::Matrix3d& covariance);

Eigensystem<Eigen::Dynamic> eigensystem(const Eigen::MatrixXd& A);
/// The solutions of `A x = value B x`, with `x' B x = 1`. B is positive definite.
Eigensystem<Eigen::Dynamic> generalized_eigensystem(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B);

/// The rotation R with the largest trace of R' M, as in Kabsch's method.
Eigen::Matrix3d nearest_rotation(const Eigen::Matrix3d& M);

Matrix6 inverse_of(const Matrix6& A);

/// Only the lower triangle is read.
bool is_positive_definite(const Matrix6& A);
/// Whether it is finite, symmetric and positive definite.
bool is_covariance(const Eigen::MatrixXd& A);
/// The inverse of the covariance's Cholesky factor. It takes an error to one in standard deviations.
Matrix6 whitening_of(const Matrix6& covariance);
Eigen::Matrix3d whitening_of(const Eigen::Matrix3d& covariance);

/// The x of `A x = b`, by Cholesky's method. Empty if A is not positive definite.
std::optional<Vector6> solve_definite(const Matrix6& A, const Vector6& b);
std::optional<Eigen::VectorXd> solve_definite(const Eigen::MatrixXd& A, const Eigen::VectorXd& b);

/// The same for an A that may be singular. A coordinate whose row and column are zero gets 0.
Vector6 solve_semidefinite(const Matrix6& A, const Vector6& b);
Matrix6 solve_semidefinite(const Matrix6& A, const Matrix6& B);

}  // namespace scanfactor
