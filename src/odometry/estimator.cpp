#include "odometry/estimator.hpp"

#include <utility>

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// Where each part lies in the error state. All but the biases are along the world's axes. The last part is a copy of
/// the sensor's error at the last scan, from which that of a step follows (Roumeliotis and Burdick 2002).
enum Part : int {
  rotation = 0,
  position = 3,
  angular_velocity = 6,
  velocity = 9,
  gyroscope_bias = 12,
  accelerometer_bias = 15,
  gravity = 18,
  map_tilt = 21,
  last_pose = 24,
  lift_speed = 30,
  errors = 31
};

/// At first: the biases of a cheap IMU, and for gravity the acceleration that may pass for it.
constexpr double gyroscope_bias_deviation = 0.02, accelerometer_bias_deviation = 0.1, gravity_deviation = 2;
/// Gravity is first the mean force over this many seconds each way, as far as samples have come.
constexpr double levelling_seconds = 0.2;
/// How far its strength differs over the Earth.
constexpr double strength_deviation = 0.03;

/// The projection onto the world's directions that are square to the shifts among these steps.
Eigen::Matrix3d seen_beside(const std::vector<Vector6>& blind_steps, const Eigen::Matrix3d& R_world_sensor) {
  Eigen::Matrix3d seen = Eigen::Matrix3d::Identity();
  for (const Vector6& step : blind_steps) {
    // Each moves the points by one unit. One that shifts them by less than half of that is a rotation.
    const Eigen::Vector3d along = seen * R_world_sensor * step.tail<3>();
    if (along.norm() > 0.5) seen -= along * along.transpose() / along.squaredNorm();
  }
  return seen;
}

/// The inverse of an innovation's covariance, in a form that a singular information suits.
Matrix6 weight_of(const Matrix6& covariance, const Matrix6& information) {
  return inverse_of(Matrix6::Identity() + information * covariance) * information;
}

}  // namespace

Estimator::Estimator(const Model& model, double stamp, const Pose& T_world_sensor, const Vector6& twist,
                     double speed_deviation)
    : model_(model),
      T_imu_sensor_(made_rigid(model.imu.T_sensor_imu).inverse()),
      state_{stamp, T_world_sensor * T_imu_sensor_.inverse()},
      covariance_(Eigen::MatrixXd::Zero(errors, errors)),
      speed_variance_(speed_deviation * speed_deviation),
      updated_pose_(T_world_sensor),
      step_begin_(T_world_sensor) {
  set_twist(twist);
}

void Estimator::set_twist(const Vector6& twist) {
  twist_ = twist;
  if (is_inertial_) return;
  const Eigen::Vector3d lever = model_.imu.T_sensor_imu.translation();
  state_.velocity = sensor_pose().linear() * (twist.tail<3>() + twist.head<3>().cross(lever));
}

void Estimator::find_gravity(const ImuBuffer& samples) {
  const double now = state_.stamp, end = std::clamp(samples.newest(), now, now + levelling_seconds);
  const Eigen::Vector3d gain = state_.at(end, samples).velocity - state_.at(now - levelling_seconds, samples).velocity;
  state_.gravity = -standard_gravity * gain.normalized();
  for (const auto& [part, deviation] : {std::pair{gyroscope_bias, gyroscope_bias_deviation},
                                        {accelerometer_bias, accelerometer_bias_deviation},
                                        {gravity, gravity_deviation}})
    covariance_.diagonal().segment<3>(part).setConstant(deviation * deviation);
}

bool Estimator::integrate(double stamp, const ImuBuffer& samples) {
  if (state_.gravity.isZero(0)) find_gravity(samples);
  covariance_.diagonal().segment<3>(velocity).array() += std::exchange(speed_variance_, 0);
  covariance_.middleRows<3>(angular_velocity).setZero();
  covariance_.middleCols<3>(angular_velocity).setZero();
  is_inertial_ = true;
  seen_.setIdentity();
  seconds_since_update_ += stamp - state_.stamp;
  bool is_clipped = false;
  for (const ImuStep& step : samples.steps(state_.stamp, stamp)) {
    const double dt = step.seconds;
    const Eigen::Matrix3d R = state_.T_world_imu.linear(), force = skew(R * (step.force - state_.accelerometer_bias));
    // The transition acts on the rows, and then likewise on the columns. It is too sparse to be worth forming.
    for (int side = 0; side < 2; ++side) {
      const auto rows = [&](Part part) { return covariance_.block<3, errors>(part, 0); };
      const Eigen::Matrix<double, 3, errors> change =
          dt * (rows(gravity) - force.lazyProduct(rows(rotation)) - R.lazyProduct(rows(accelerometer_bias)));
      rows(position) += dt * (rows(velocity) + change / 2);
      rows(velocity) += change;
      rows(rotation) -= dt * R.lazyProduct(rows(gyroscope_bias));
      covariance_.transposeInPlace();
    }
    if (model_.map_moves) {
      // Nothing shows the heading, and a gyroscope holds it less well than the map does.
      const Eigen::Vector3d vertical = state_.gravity.normalized();
      covariance_.block<3, 3>(map_tilt, map_tilt) += std::pow(model_.tuning->map_walk, 2) *
                                                     (dt * state_.velocity).norm() *
                                                     (Eigen::Matrix3d::Identity() - vertical * vertical.transpose());
    }
    if (is_enclosed_) ride(dt);
    for (const auto& [part, variance] : {std::pair{rotation, step.rate_variance},
                                         {velocity, step.force_variance},
                                         {gyroscope_bias, std::pow(model_.imu.gyroscope_walk, 2)},
                                         {accelerometer_bias, std::pow(model_.imu.accelerometer_walk, 2)}})
      covariance_.diagonal().segment<3>(part).array() += variance * std::abs(dt);
    state_.advance(step);
    is_clipped = is_clipped || step.is_clipped;
  }
  state_.stamp = stamp;
  return is_clipped;
}

/// What the cabin gains in speed, the sensor loses against the map, which is of the cabin.
void Estimator::ride(double seconds) {
  Eigen::Vector<double, errors> change = Eigen::Vector<double, errors>::Unit(lift_speed);
  change.segment<3>(velocity) = -up();
  covariance_ += std::pow(model_.tuning->lift_noise, 2) * seconds * change.lazyProduct(change.transpose());
  risen_ += seconds * lift_speed_ * (1 - chance_of_rest(lift_speed_ * lift_speed_));
}

double Estimator::chance_of_rest(double squared_speed) const {
  return std::pow(1 + squared_speed / std::pow(model_.tuning->rest_speed, 2), -3);
}

void Estimator::coast(double stamp, double seconds, const UncertainStep& step) {
  is_inertial_ = false;
  seen_.setIdentity();
  seconds_since_update_ += seconds;
  state_.stamp = stamp;
  state_.T_world_imu = made_rigid(sensor_pose() * se3_exp(step.mean) * T_imu_sensor_.inverse());
  set_twist(step.mean / seconds);

  // The twist changes at the start of the step, and holds through it.
  const Eigen::Matrix3d R = sensor_pose().linear();
  Eigen::MatrixXd transition = Eigen::MatrixXd::Identity(errors, errors), noise = Eigen::MatrixXd::Zero(errors, 6);
  for (const int part : {rotation, position}) {
    const int rate = part + angular_velocity;
    const Eigen::Matrix3d kept = R * step.persistence.segment<3>(part).asDiagonal() * R.transpose();
    transition.block<3, 3>(rate, rate) = kept, transition.block<3, 3>(part, rate) = seconds * kept;
    noise.block<3, 3>(rate, part) = R / seconds, noise.block<3, 3>(part, part) = R;
  }
  noise.block<3, 3>(position, rotation) = skew(state_.T_world_imu.linear() * T_imu_sensor_.translation()) * R;
  covariance_ = propagated(covariance_, transition) + propagated(step.covariance, noise);
  speed_variance_ = step.covariance.diagonal().tail<3>().maxCoeff() / (seconds * seconds);
}

Eigen::MatrixXd Estimator::pose_jacobian() const {
  const Eigen::Matrix3d R_sensor_world = sensor_pose().linear().transpose();
  Eigen::MatrixXd J = Eigen::MatrixXd::Zero(6, errors);
  J.block<3, 3>(0, rotation) = J.block<3, 3>(3, position) = R_sensor_world;
  J.block<3, 3>(0, map_tilt) = -R_sensor_world;
  J.block<3, 3>(3, rotation) = -R_sensor_world * skew(state_.T_world_imu.linear() * T_imu_sensor_.translation());
  return J;
}

Eigen::MatrixXd Estimator::step_jacobian() const {
  Eigen::MatrixXd J = pose_jacobian();
  J.middleCols<6>(last_pose) = -adjoint(sensor_pose().inverse() * step_begin_);
  return J;
}

Matrix6 Estimator::pose_covariance() const {
  const Eigen::MatrixXd covariance = propagated(covariance_, pose_jacobian());
  return (covariance + covariance.transpose()) / 2;
}

void Estimator::observe(const UncertainStep& step) {
  observe(step_jacobian(), se3_log(sensor_pose().inverse() * step_begin_ * se3_exp(step.mean)),
          inverse_of(step.covariance));
}

/// A blind direction wavers from scan to scan, which would pass for a measurement along it. So nothing is corrected
/// there, as in Schmidt's filter.
void Estimator::observe(const Eigen::MatrixXd& jacobian, const Vector6& innovation, const Matrix6& information) {
  const Eigen::MatrixXd cross = outer_product(covariance_, jacobian);
  const Eigen::MatrixXd W = weight_of(product(jacobian, cross), information);
  Eigen::MatrixXd blind = Eigen::MatrixXd::Zero(errors, 6);
  for (const Part part : {position, velocity, gravity})
    blind.middleRows<3>(part) = (Eigen::Matrix3d::Identity() - seen_).lazyProduct(cross.middleRows<3>(part));
  const Eigen::Matrix3d R = state_.T_world_imu.linear(),
                        blind_of_imu = Eigen::Matrix3d::Identity() - R.transpose() * seen_ * R;
  blind.middleRows<3>(accelerometer_bias) = blind_of_imu.lazyProduct(cross.middleRows<3>(accelerometer_bias));
  const Eigen::MatrixXd smaller = covariance_ - propagated(W, cross) + propagated(W, blind);
  covariance_ = (smaller + smaller.transpose()) / 2;
  correct(product(cross - blind, product(W, innovation)));
}

/// An innovation that the noise does not explain is put down to the motion. The scan is believed, and the biases are
/// not made to answer for it.
void Estimator::allow_for(const Vector6& innovation, const Matrix6& information) {
  const double surprise = innovation.dot(weight_of(pose_covariance(), information) * innovation);
  const double share = 1 - 2 * model_.tuning->jolt_odds / surprise, seconds = std::max(seconds_since_update_, 0.01);
  if (!(surprise > 0 && share > 0)) return;
  const double shifted = share * (seen_ * sensor_pose().linear() * innovation.tail<3>()).squaredNorm();
  covariance_.diagonal().segment<3>(rotation).array() += share * innovation.head<3>().squaredNorm();
  covariance_.block<3, 3>(position, position) += shifted * seen_;
  covariance_.block<3, 3>(velocity, velocity) += shifted / (seconds * seconds) * seen_;
}

MapCorrection Estimator::update(const PoseMeasurement& scan) {
  const Vector6 innovation = se3_log(sensor_pose().inverse() * scan.T_world_sensor);
  const Pose predicted = sensor_pose();
  seen_ = seen_beside(scan.blind_steps, predicted.linear());
  // Errors that last for some scans would pass for a velocity, which an IMU then carries on.
  const Matrix6 information = scan.information / (is_inertial_ ? model_.tuning->correlated_scans : 1);
  allow_for(innovation, information);
  // The information holds at the scan's pose, which may be far from the predicted one. So the filter is linearized
  // there.
  const Eigen::Matrix3d R = scan.T_world_sensor.linear().transpose() * predicted.linear();
  Matrix6 to_scan = Matrix6::Zero();
  to_scan.topLeftCorner<3, 3>() = to_scan.bottomRightCorner<3, 3>() = R;
  const Pose T_predicted_scan = predicted.inverse() * scan.T_world_sensor;
  const Vector6 offset = (Vector6() << innovation.head<3>(), T_predicted_scan.translation()).finished();
  observe(pose_jacobian(), offset, to_scan.transpose() * information * to_scan);
  is_enclosed_ = is_inertial_ && model_.map_moves && scan.reach < model_.tuning->cabin_reach;
  if (is_inertial_) hold_at_rest(), hold_gravity();
  set_twist(twist_to(sensor_pose()));
  const Eigen::Vector3d shift = std::exchange(risen_, 0) * up();
  state_.T_world_imu.translation() += shift;
  updated_pose_ = sensor_pose();
  seconds_since_update_ = 0;
  return {std::exchange(map_rotation_, Eigen::Matrix3d::Identity()), shift};
}

void Estimator::correct(const Eigen::VectorXd& error) {
  // The rotation is about the sensor, where a linear step of the IMU's position would leave its arc.
  const Eigen::Vector3d turn = error.segment<3>(rotation),
                        lever = state_.T_world_imu.linear() * T_imu_sensor_.translation();
  const Eigen::Matrix3d R = so3_exp(turn);
  state_.T_world_imu.linear() = R * state_.T_world_imu.linear();
  state_.T_world_imu.translation() += error.segment<3>(position) + lever + turn.cross(lever) - R * lever;
  state_.T_world_imu = made_rigid(state_.T_world_imu);
  state_.velocity += error.segment<3>(velocity);
  state_.gyroscope_bias += error.segment<3>(gyroscope_bias);
  state_.accelerometer_bias += error.segment<3>(accelerometer_bias);
  state_.gravity += error.segment<3>(gravity);
  lift_speed_ += error[lift_speed];
  map_rotation_ = so3_exp(error.segment<3>(map_tilt)) * map_rotation_;
}

/// A zero-velocity update (Skog et al. 2010) of the speeds that no scan shows, where a bias would pass for an
/// acceleration: the sensor's along the blind directions, and a lift's. What is estimated to move is left alone.
void Estimator::hold_at_rest() {
  const Eigen::Matrix3d seen = seen_, blind = Eigen::Matrix3d::Identity() - seen;
  if (blind.isZero() && covariance_(lift_speed, lift_speed) == 0) return;
  Eigen::MatrixXd jacobian = Eigen::MatrixXd::Zero(6, errors);
  jacobian(0, lift_speed) = 1, jacobian.block<3, 3>(3, velocity) = blind;
  Vector6 chances = Vector6::Constant(
      chance_of_rest(state_.velocity.squaredNorm() + twist_to(sensor_pose()).head<3>().squaredNorm()));
  chances[0] = is_enclosed_ ? chance_of_rest(lift_speed_ * lift_speed_) : 1e6;
  seen_.setIdentity();
  observe(jacobian, (Vector6() << -lift_speed_, 0, 0, -blind * state_.velocity).finished(),
          (chances / std::pow(model_.tuning->rest_speed, 2)).asDiagonal());
  seen_ = seen;
  if (!is_enclosed_) covariance_.row(lift_speed).setZero(), covariance_.col(lift_speed).setZero(), lift_speed_ = 0;
}

/// Its strength is known. That is a straight constraint only as far as its direction is known too.
void Estimator::hold_gravity() {
  const Eigen::Vector3d direction = state_.gravity.normalized();
  const Eigen::VectorXd cross = covariance_.middleCols<3>(gravity) * direction;
  const double along = cross.segment<3>(gravity).dot(direction);
  const double across = covariance_.diagonal().segment<3>(gravity).sum() - along;
  const double known = std::pow(strength_deviation + across / standard_gravity, 2);
  if (along <= known) return;
  // Just so much information as brings the variance down to what is known, so that it is not counted at each scan.
  const double share = (along - known) / (along * along);
  correct(share * (standard_gravity - state_.gravity.norm()) * cross);
  covariance_ -= outer_product(share * cross, cross);
}

void Estimator::anchor() {
  covariance_.middleRows<3>(position).setZero();
  covariance_.middleCols<3>(position).setZero();
  if (is_inertial_ && model_.map_moves) {
    // The new map is turned as wrongly as the pose is.
    covariance_.middleRows<3>(map_tilt) = covariance_.middleRows<3>(rotation).eval();
    covariance_.middleCols<3>(map_tilt) = covariance_.middleCols<3>(rotation).eval();
  } else {
    for (const Part part : {rotation, map_tilt})
      covariance_.middleRows<3>(part).setZero(), covariance_.middleCols<3>(part).setZero();
  }
  updated_pose_ = sensor_pose();
  seconds_since_update_ = 0;
}

Matrix6 Estimator::end_step() {
  const Eigen::MatrixXd J = pose_jacobian(), step = propagated(covariance_, step_jacobian());
  if (model_.map_grows) {
    // Along a blind direction the map goes on from wherever this scan is put, so the pose is exact in it.
    covariance_.middleRows<3>(position) = (seen_ * covariance_.middleRows<3>(position)).eval();
    covariance_.middleCols<3>(position) = (covariance_.middleCols<3>(position) * seen_).eval();
  }
  covariance_.middleRows<6>(last_pose) = product(J, covariance_);
  covariance_.middleCols<6>(last_pose) = outer_product(covariance_, J);
  step_begin_ = sensor_pose();
  return (step + step.transpose()) / 2;
}

Vector6 Estimator::twist_to(const Pose& T_world_sensor) const {
  return seconds_since_update_ > 0 ? se3_log(updated_pose_.inverse() * T_world_sensor) / seconds_since_update_ : twist_;
}

Pose Estimator::pose_after(double seconds, const ImuBuffer& samples) const {
  if (!is_inertial_) return se3_exp(seconds * twist_);
  return sensor_pose().inverse() * state_.at(state_.stamp + seconds, samples).T_world_imu * T_imu_sensor_;
}

SweepPath Estimator::path(double span, const ImuBuffer& samples) const {
  if (!is_inertial_) return path_at(twist_, span);
  const Pose T_middle_world = sensor_pose().inverse();
  Navigation then = state_;
  return path_through(span, [&](double seconds) {
    then = then.at(state_.stamp + seconds, samples);
    return T_middle_world * then.T_world_imu * T_imu_sensor_;
  });
}

InertialState Estimator::state_after(double seconds, const ImuBuffer& samples) const {
  const Navigation then = state_.at(state_.stamp + seconds, samples);
  const Eigen::Vector3d rate = samples.steps(then.stamp, then.stamp + 1e-4).front().rate - then.gyroscope_bias;
  return {then.velocity + lift_speed_ * up() +
              then.T_world_imu.linear() * rate.cross(Eigen::Vector3d(T_imu_sensor_.translation())),
          covariance_.block<3, 3>(velocity, velocity),
          then.gyroscope_bias,
          then.accelerometer_bias,
          then.gravity,
          {}};
}

}  // namespace scanfactor
