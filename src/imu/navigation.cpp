#include "imu/navigation.hpp"

#include "common/se3.hpp"

namespace scanfactor {

void Navigation::advance(const ImuStep& step) {
  const Eigen::Matrix3d half = so3_exp((step.rate - gyroscope_bias) * step.seconds / 2),
                        middle = T_world_imu.linear() * half;
  const Eigen::Vector3d change = (middle * (step.force - accelerometer_bias) + gravity) * step.seconds;
  T_world_imu.translation() += (velocity + change / 2) * step.seconds;
  T_world_imu.linear() = middle * half;
  velocity += change;
}

Navigation Navigation::at(double instant, const ImuBuffer& samples) const {
  Navigation then = *this;
  for (const ImuStep& step : samples.steps(stamp, instant)) then.advance(step);
  then.stamp = instant;
  return then;
}

}  // namespace scanfactor
