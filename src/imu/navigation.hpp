// Dead reckoning: the state that an IMU's samples move forwards or backwards in time.
#pragma once

#include "imu/imu_buffer.hpp"

namespace scanfactor {

/// Vectors are along the world's axes, and the biases along the IMU's.
struct Navigation {
  double stamp = 0;
  Pose T_world_imu = Pose::Identity();
  Eigen::Vector3d velocity = Eigen::Vector3d::Zero(), gravity = Eigen::Vector3d::Zero();
  Eigen::Vector3d gyroscope_bias = Eigen::Vector3d::Zero(), accelerometer_bias = Eigen::Vector3d::Zero();

  void advance(const ImuStep& step);
  Navigation at(double instant, const ImuBuffer& samples) const;
};

}  // namespace scanfactor
