#include "cost/camera/rotation.hpp"

#include <cmath>

#include "common/se3.hpp"

namespace scanfactor {
namespace {

// The quaternion's vector part must stay inside the unit ball: at its edge, half a turn, the derivative is infinite.
// That is also why it is counted from the initial rotation, since a camera may well face backwards.
constexpr double longest_vector_part = 0.9999;

}  // namespace

ParameterizedRotation::ParameterizedRotation(RotationForm form, const Eigen::Vector3d& rotation_vector)
    : form_(form), initial_(so3_exp(rotation_vector)), matrix_(initial_) {
  if (form == RotationForm::rotation_vector) parameters_ = rotation_vector;
  *this = moved(Eigen::Vector3d::Zero());
}

ParameterizedRotation ParameterizedRotation::moved(const Eigen::Vector3d& step) const {
  ParameterizedRotation next = *this;
  switch (form_) {
    case RotationForm::small_angle:
      next.matrix_ = so3_exp(step) * matrix_;
      break;
    case RotationForm::rotation_vector:
      next.parameters_ += step;
      next.matrix_ = so3_exp(next.parameters_);
      next.jacobian_ = so3_left_jacobian(next.parameters_);
      break;
    case RotationForm::quaternion: {
      Eigen::Vector3d v = parameters_ + step;
      if (v.norm() > longest_vector_part) v *= longest_vector_part / v.norm();
      const double w = std::sqrt(1 - v.squaredNorm());
      next.parameters_ = v;
      next.matrix_ = Eigen::Quaterniond(w, v.x(), v.y(), v.z()) * initial_;
      next.jacobian_ = 2 * (w * Eigen::Matrix3d::Identity() + skew(v) + v * v.transpose() / w);
      break;
    }
  }
  return next;
}

ParameterizedRotation ParameterizedRotation::at(const Eigen::Matrix3d& R) const {
  if (form_ != RotationForm::quaternion) return {form_, so3_log(R)};
  const Eigen::Quaterniond turn(R * initial_.transpose());
  return moved(std::copysign(1.0, turn.w()) * turn.vec() - parameters_);
}

Eigen::Vector3d ParameterizedRotation::step_to(const ParameterizedRotation& other) const {
  if (form_ == RotationForm::small_angle) return so3_log(other.matrix_ * matrix_.transpose());
  return other.parameters_ - parameters_;
}

}  // namespace scanfactor
