// An error-state Kalman filter of pose, velocity, biases and gravity, as in FAST-LIO (Xu and Zhang 2021). A scan enters
// by its cost's Hessian, so one that fixes only some directions corrects only those.
//
// Odometry's map is no fixed truth: it tilts a little with each metre. That tilt is a state too, which gravity shows,
// and what is found of it is handed back so that the map can be turned level again.
#pragma once

#include <Eigen/Core>

#include "imu/imu_buffer.hpp"

namespace scanfactor {

/// The IMU's own, and all that dead reckoning needs.
struct Navigation {
  double stamp = 0;
  Pose T_world_imu = Pose::Identity();
  Eigen::Vector3d velocity = Eigen::Vector3d::Zero(), gravity = Eigen::Vector3d::Zero();
  Eigen::Vector3d gyroscope_bias = Eigen::Vector3d::Zero(), accelerometer_bias = Eigen::Vector3d::Zero();

  void advance(const ImuStep& step);
  /// Forwards or backwards.
  Navigation at(double instant, const ImuBuffer& samples) const;
};

class InertialFilter {
 public:
  /// Where it begins. The pose is exact, and the velocity is the sensor's along the world's axes.
  struct Start {
    double stamp;
    Pose T_world_sensor;
    Eigen::Vector3d velocity;
    double velocity_deviation;
  };

  /// Gravity is first taken from the samples round that instant. A map that `drifts` is one that odometry is making.
  InertialFilter(const Start& start, const ImuBuffer& samples, const ImuOptions& options, bool map_drifts);

  /// Goes on with the biases and the gravity that an earlier filter had found in the same world.
  void inherit(const InertialFilter& earlier);

  /// Returns whether some sample on the way was clipped.
  bool propagate_to(double stamp, const ImuBuffer& samples);
  /// Takes the pose at which a scan fits the map, with the information that its cost has there, and the steps that it
  /// cannot see. Returns the turn, about the sensor, by which the map is to be set right.
  Eigen::Matrix3d update(const Pose& T_world_sensor, const Matrix6& information,
                         const std::vector<Vector6>& blind_steps);
  /// A new map begins at the present pose, which is thus exact in it.
  void anchor();
  /// The covariance of the sensor's step since the last call.
  Matrix6 take_step_covariance();

  const Navigation& navigation() const { return state_; }
  Pose sensor_pose(const Navigation& state) const { return state.T_world_imu * T_imu_sensor_; }
  Pose sensor_pose() const { return sensor_pose(state_); }
  /// Of the sensor's pose in the map.
  Matrix6 pose_covariance() const;
  /// Without its sweep.
  InertialState state_at(double stamp, const ImuBuffer& samples) const;

 private:
  /// Takes the state's error to a step of the sensor's pose in the map.
  Eigen::MatrixXd pose_jacobian() const;
  void correct(const Eigen::VectorXd& error);
  void hold_gravity();

  ImuOptions options_;
  Pose T_imu_sensor_;
  bool map_drifts_;
  Navigation state_;
  Eigen::MatrixXd covariance_;
  double updated_at_;
  Pose step_begin_;
  Eigen::Matrix3d seen_ = Eigen::Matrix3d::Identity();  ///< Projects onto the shifts that the last scan could see.
};

}  // namespace scanfactor
