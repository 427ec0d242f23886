#include "odometry/motion_model.hpp"

#include "common/se3.hpp"

namespace scanfactor {

void StepNoise::add(const Vector6& error) {
  count_ = std::min(count_ + 1, tuning_->motion_memory);
  squares_ += (error.cwiseAbs2() - squares_) / count_;
}

Matrix6 StepNoise::covariance(double voxel_size) const {
  Matrix6 first = isotropic(tuning_->first_rotation * degree, tuning_->first_translation * voxel_size);
  if (count_ == 0) return first;
  Vector6 variances = squares_;
  for (const int part : {0, 3}) {
    auto three = variances.segment<3>(part).array();
    three += tuning_->axis_mixing * (three.mean() - three);
  }
  // A few steps say little of those to come, so a part of the first one's variance lasts until there are enough.
  return Matrix6(variances.asDiagonal()) + (1 - count_ / tuning_->motion_memory) / 6 * first +
         isotropic(tuning_->least_rotation * degree, tuning_->least_translation * voxel_size);
}

Vector6 MotionModel::persistence() const {
  return (squares_.array() > 0).select(products_.array() / squares_.array(), 1).max(0).min(1);
}

UncertainStep MotionModel::step_after(const Vector6& carried_on, double scans, double voxel_size) const {
  const Vector6 kept = persistence();
  // An unknown acceleration adds to the variance of a pose by the cube of the time.
  return {kept.cwiseProduct(carried_on), std::pow(std::max(scans, 1.0), 3) * noise_.covariance(voxel_size), kept};
}

void MotionModel::learn(const Vector6& carried_on, const Vector6& step) {
  noise_.add(step - persistence().cwiseProduct(carried_on));
  const double kept = 1 - 1 / (3 * tuning_->motion_memory);
  products_ = kept * products_ + carried_on.cwiseProduct(step);
  squares_ = kept * squares_ + carried_on.cwiseAbs2();
}

}  // namespace scanfactor
