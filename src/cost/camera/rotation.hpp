// The three parametrizations of RotationForm behind one interface, so that the bundle model is written once.
#pragma once

#include "scanfactor/bundle_problem.hpp"

namespace scanfactor {

/// A rotation held as three parameters of one form, to which an optimizer adds its steps.
class ParameterizedRotation {
 public:
  ParameterizedRotation(RotationForm form, const Eigen::Vector3d& rotation_vector);

  const Eigen::Matrix3d& matrix() const { return matrix_; }
  /// A step d turns the rotation on the left by `jacobian() * d`, so `R a` moves by `-skew(R a) * jacobian() * d`.
  const Eigen::Matrix3d& jacobian() const { return jacobian_; }

  ParameterizedRotation moved(const Eigen::Vector3d& step) const;
  /// The same form, from the same initial rotation, at R.
  ParameterizedRotation at(const Eigen::Matrix3d& R) const;
  /// The inverse of `moved`.
  Eigen::Vector3d step_to(const ParameterizedRotation& other) const;

 private:
  RotationForm form_;
  Eigen::Matrix3d initial_;
  Eigen::Vector3d parameters_ = Eigen::Vector3d::Zero();
  Eigen::Matrix3d matrix_;
  Eigen::Matrix3d jacobian_ = Eigen::Matrix3d::Identity();
};

}  // namespace scanfactor
