// What an IMU adds to odometry: its options, the state that is estimated with it, and a check of how it is mounted and
// timed. With an IMU the scans' unit is the metre. docs/imu.md is the manual.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

struct ImuSample;

struct ImuOptions {
  Pose T_sensor_imu = Pose::Identity();
  /// Noise densities, in rad/s and m/s^2 over the root of a hertz. Default: measured from the samples.
  std::optional<double> gyroscope_noise = {}, accelerometer_noise = {};
  /// How far the biases wander, in rad/s and m/s^2 over the root of a second. Default: as a cheap IMU's do.
  double gyroscope_walk = 2e-5, accelerometer_walk = 5e-4;
};

/// What became of the IMU's samples during one scan.
enum class ImuStatus {
  absent,       ///< None has been given.
  used,         ///< They predicted and deskewed it.
  saturated,    ///< They were used, but some are clipped, and those were hardly believed.
  not_covered,  ///< They have a gap there, or the scan has no stamp. It was matched without them.
  disagrees,    ///< They have lately predicted worse than the scans' own motion. It was matched without them.
};

struct InertialState {
  Eigen::Vector3d velocity = Eigen::Vector3d::Zero();  ///< The sensor's, along the world's axes.
  Eigen::Matrix3d velocity_covariance = Eigen::Matrix3d::Zero();
  Eigen::Vector3d gyroscope_bias = Eigen::Vector3d::Zero();  ///< Along the IMU's axes.
  Eigen::Vector3d accelerometer_bias = Eigen::Vector3d::Zero();
  Eigen::Vector3d gravity = Eigen::Vector3d::Zero();  ///< Along the world's axes. It points down.
  /// Even instants of the sweep, on the clock of Cloud::times, each with the sensor's pose then, relative to the one
  /// that is reported. Empty for a scan that was not deskewed.
  std::vector<std::pair<double, Pose>> sweep;

  /// For a world whose axes are others.
  void turn(const Eigen::Matrix3d& R_new_old) {
    velocity = R_new_old * velocity;
    velocity_covariance = R_new_old * velocity_covariance * R_new_old.transpose();
    gravity = R_new_old * gravity;
  }
};

/// The mounting and the timing under which the gyroscope agrees best with the scans' own rotation. Each differs from
/// what was given only if that makes the agreement clearly better.
struct ImuFit {
  double clock_offset = 0;               ///< Seconds to add to the samples' stamps.
  Pose T_sensor_imu = Pose::Identity();  ///< Only its rotation is fitted.
  double rate_scale = 1;                 ///< What the rates are to be multiplied by: 0.017 if they are in degrees.
  double unexplained = 0;                ///< The share of the rotation that is left over, from 0 to 1.
};

/// `poses` are `T_world_sensor` at `stamps`, as odometry finds them with or without the IMU. Empty if the sensor hardly
/// turns, or no such values explain most of its turning. Throws std::invalid_argument if the counts of stamps and poses
/// differ, or the samples are not in order.
std::optional<ImuFit> fit_imu(const std::vector<ImuSample>& samples, const std::vector<double>& stamps,
                              const std::vector<Pose>& poses, const Pose& T_sensor_imu = Pose::Identity());

}  // namespace scanfactor
