// Where the sensor is: an error-state Kalman filter of pose, velocity, biases and gravity, as in FAST-LIO (Xu and Zhang
// 2021). An IMU or a step of known covariance moves it on. A scan corrects it by its information, and so only along
// the directions that the scan fixes.
//
// Odometry's map moves too. It tilts a little with each metre, and in a lift it rises with the cabin. The tilt and the
// lift's speed are states, which the IMU shows. What is found of them is handed back, so that the map can follow.
#pragma once

#include <vector>

#include "imu/navigation.hpp"
#include "imu/sweep_path.hpp"
#include "odometry/tuning.hpp"

namespace scanfactor {

/// A step of the sensor, `T Exp(mean)`.
struct UncertainStep {
  Vector6 mean;
  Matrix6 covariance;
  /// For each axis, how much of the mean comes from the twist so far, whose error it then shares.
  Vector6 persistence = Vector6::Zero();
};

/// What a scan says of the sensor's pose.
struct PoseMeasurement {
  Pose T_world_sensor = Pose::Identity();
  Matrix6 information = Matrix6::Zero();
  /// The steps that it cannot see. Each moves its points by one unit of length.
  std::vector<Vector6> blind_steps;
  /// How far it sees.
  double reach = HUGE_VAL;
};

/// What takes the map to where it is now found to be: a shift, and then a rotation about the sensor.
struct MapCorrection {
  Eigen::Matrix3d rotation = Eigen::Matrix3d::Identity();
  Eigen::Vector3d shift = Eigen::Vector3d::Zero();
};

class Estimator {
 public:
  struct Model {
    const Tuning* tuning;
    ImuOptions imu;
    bool map_grows;  ///< True of the map that odometry is making.
    bool map_moves;  ///< True of that too, unless axes are locked.
  };

  /// The pose is exact. The twist is the sensor's motion in a second, along its own axes.
  Estimator(const Model& model, double stamp, const Pose& T_world_sensor, const Vector6& twist, double speed_deviation);

  /// Moves on by the IMU's samples. Returns whether some were clipped.
  bool integrate(double stamp, const ImuBuffer& samples);
  /// Moves on by a step that takes these seconds.
  void coast(double stamp, double seconds, const UncertainStep& step);
  /// Takes a measurement of the step since end_step().
  void observe(const UncertainStep& step);
  MapCorrection update(const PoseMeasurement& scan);
  /// A new map begins at the present pose, which is thus exact in it.
  void anchor();
  /// From the next anchor() on, the map neither tilts nor rises.
  void hold_map() { model_.map_moves = false; }
  /// Gives the covariance of the sensor's step since the last call.
  Matrix6 end_step();

  /// Whether the IMU moved it to the present scan.
  bool is_inertial() const { return is_inertial_; }
  double stamp() const { return state_.stamp; }
  Pose sensor_pose() const { return state_.T_world_imu * T_imu_sensor_; }
  Matrix6 pose_covariance() const;
  const Vector6& twist() const { return twist_; }
  /// What the twist would be if the present scan had this pose.
  Vector6 twist_to(const Pose& T_world_sensor) const;
  /// The sensor's pose so many seconds later, relative to the present one.
  Pose pose_after(double seconds, const ImuBuffer& samples) const;
  /// Of a sweep whose middle is now.
  SweepPath path(double span, const ImuBuffer& samples) const;
  /// Without its sweep.
  InertialState state_after(double seconds, const ImuBuffer& samples) const;

 private:
  void find_gravity(const ImuBuffer& samples);
  void ride(double seconds);
  double chance_of_rest(double squared_speed) const;
  Eigen::Vector3d up() const { return -state_.gravity.normalized(); }
  void set_twist(const Vector6& twist);
  /// Takes the state's error to a step of the sensor's pose in the map.
  Eigen::MatrixXd pose_jacobian() const;
  /// Likewise, to the error of the step since end_step().
  Eigen::MatrixXd step_jacobian() const;
  void observe(const Eigen::MatrixXd& jacobian, const Vector6& innovation, const Matrix6& information);
  void allow_for(const Vector6& innovation, const Matrix6& information);
  void correct(const Eigen::VectorXd& error);
  void hold_gravity();
  void hold_at_rest();

  Model model_;
  Pose T_imu_sensor_;
  Navigation state_;
  Vector6 twist_;
  Eigen::MatrixXd covariance_;
  bool is_inertial_ = false;
  /// The variance by which the velocity at the end of the last coasted step differs from the step's mean.
  double speed_variance_;
  Pose updated_pose_, step_begin_;
  double seconds_since_update_ = 0;
  Eigen::Matrix3d seen_ = Eigen::Matrix3d::Identity();  ///< Projects onto the shifts that the last scan could see.
  bool is_enclosed_ = false;           ///< The last scan saw no more than the cabin of a lift would show.
  double lift_speed_ = 0, risen_ = 0;  ///< The rise is that since the last update.
  Eigen::Matrix3d map_rotation_ = Eigen::Matrix3d::Identity();
};

}  // namespace scanfactor
