#include "imu/inertial_filter.hpp"

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor {
namespace {

/// Where each part lies in the error. Turns and shifts are along the world's axes, and the last part is a copy of the
/// sensor's error at the last scan, from which that of a step follows.
enum Part : int {
  turn = 0,
  shift = 3,
  speed = 6,
  rate_bias = 9,
  force_bias = 12,
  down = 15,
  map_turn = 18,
  last_pose = 21,
  errors = 27
};

/// At first: the biases of a cheap IMU, and for gravity the acceleration that may pass for it.
constexpr double rate_bias_deviation = 0.02, force_bias_deviation = 0.1, gravity_deviation = 2;
/// Gravity is first the mean force over this many seconds each way, as far as samples have come.
constexpr double levelling_seconds = 0.2;
/// How far its strength differs over the Earth.
constexpr double strength_deviation = 0.03;
/// How far odometry's map tilts, in radians over the root of a metre. More lets an accelerometer's errors bend a good
/// map, and less leaves the drift in.
constexpr double map_walk = 3e-4;
/// A scan whose squared deviations from the prediction exceed this shows an error that the noise does not explain.
constexpr double surprise_bound = 40;

/// The projection onto the world's directions that are square to the shifts among these steps.
Eigen::Matrix3d seen_beside(const std::vector<Vector6>& blind_steps, const Eigen::Matrix3d& R_world_sensor) {
  Eigen::Matrix3d seen = Eigen::Matrix3d::Identity();
  for (const Vector6& step : blind_steps) {
    // Each moves the points by one unit. One that shifts them by less than half of that is a turn.
    const Eigen::Vector3d along = seen * R_world_sensor * step.tail<3>();
    if (along.norm() > 0.5) seen -= along * along.transpose() / along.squaredNorm();
  }
  return seen;
}

}  // namespace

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

InertialFilter::InertialFilter(const Start& start, const ImuBuffer& samples, const ImuOptions& options, bool map_drifts)
    : options_(options),
      T_imu_sensor_(made_rigid(options.T_sensor_imu).inverse()),
      map_drifts_(map_drifts),
      state_{start.stamp, start.T_world_sensor * T_imu_sensor_.inverse(), start.velocity},
      covariance_(Eigen::MatrixXd::Zero(errors, errors)),
      updated_at_(start.stamp),
      step_begin_(start.T_world_sensor) {
  const double end = std::clamp(samples.newest(), start.stamp, start.stamp + levelling_seconds);
  const Eigen::Vector3d gain =
      state_.at(end, samples).velocity - state_.at(start.stamp - levelling_seconds, samples).velocity;
  state_.gravity = -standard_gravity * gain.normalized();
  for (const auto& [part, deviation] : {std::pair{speed, start.velocity_deviation},
                                        {rate_bias, rate_bias_deviation},
                                        {force_bias, force_bias_deviation},
                                        {down, gravity_deviation}})
    covariance_.diagonal().segment<3>(part).setConstant(deviation * deviation);
}

void InertialFilter::inherit(const InertialFilter& earlier) {
  state_.gyroscope_bias = earlier.state_.gyroscope_bias;
  state_.accelerometer_bias = earlier.state_.accelerometer_bias;
  state_.gravity = earlier.state_.gravity;
  covariance_.block<9, 9>(rate_bias, rate_bias) = earlier.covariance_.block<9, 9>(rate_bias, rate_bias);
}

bool InertialFilter::propagate_to(double stamp, const ImuBuffer& samples) {
  seen_.setIdentity();
  bool is_clipped = false;
  for (const ImuStep& step : samples.steps(state_.stamp, stamp)) {
    const double dt = step.seconds;
    const Eigen::Matrix3d R = state_.T_world_imu.linear(), leak = skew(R * (step.force - state_.accelerometer_bias));
    // The transition acts on the rows, and then likewise on the columns. It is too sparse to be worth forming.
    for (int side = 0; side < 2; ++side) {
      const auto rows = [&](Part part) { return covariance_.block<3, errors>(part, 0); };
      const Eigen::Matrix<double, 3, errors> change =
          dt * (rows(down) - leak.lazyProduct(rows(turn)) - R.lazyProduct(rows(force_bias)));
      rows(shift) += dt * (rows(speed) + change / 2);
      rows(speed) += change;
      rows(turn) -= dt * R.lazyProduct(rows(rate_bias));
      covariance_.transposeInPlace();
    }
    if (map_drifts_) {
      // Nothing shows the heading, and a gyroscope holds it less well than the map does.
      const Eigen::Vector3d vertical = state_.gravity.normalized();
      covariance_.block<3, 3>(map_turn, map_turn) += map_walk * map_walk * (dt * state_.velocity).norm() *
                                                     (Eigen::Matrix3d::Identity() - vertical * vertical.transpose());
    }
    for (const auto& [part, variance] : {std::pair{turn, step.rate_variance},
                                         {speed, step.force_variance},
                                         {rate_bias, std::pow(options_.gyroscope_walk, 2)},
                                         {force_bias, std::pow(options_.accelerometer_walk, 2)}})
      covariance_.diagonal().segment<3>(part).array() += variance * std::abs(dt);
    state_.advance(step);
    is_clipped = is_clipped || step.is_clipped;
  }
  state_.stamp = stamp;
  return is_clipped;
}

Eigen::MatrixXd InertialFilter::pose_jacobian() const {
  const Eigen::Matrix3d R_sensor_world = sensor_pose().linear().transpose();
  Eigen::MatrixXd J = Eigen::MatrixXd::Zero(6, errors);
  J.block<3, 3>(0, turn) = J.block<3, 3>(3, shift) = R_sensor_world;
  J.block<3, 3>(0, map_turn) = -R_sensor_world;
  J.block<3, 3>(3, turn) = -R_sensor_world * skew(state_.T_world_imu.linear() * T_imu_sensor_.translation());
  return J;
}

Matrix6 InertialFilter::pose_covariance() const {
  const Eigen::MatrixXd covariance = propagated(covariance_, pose_jacobian());
  return (covariance + covariance.transpose()) / 2;
}

Eigen::Matrix3d InertialFilter::update(const Pose& T_world_sensor, const Matrix6& information,
                                       const std::vector<Vector6>& blind_steps) {
  const Vector6 innovation = se3_log(sensor_pose().inverse() * T_world_sensor);
  // The inverse of the innovation's covariance, in a form that a singular information suits.
  const auto weight = [&]() -> Matrix6 {
    return inverse_of(Matrix6::Identity() + information * pose_covariance()) * information;
  };
  const double surprise = innovation.dot(weight() * innovation);
  if (surprise > surprise_bound) {
    // The scan is believed, and the biases are not made to answer for it.
    const double share = 1 - surprise_bound / surprise, seconds = std::max(state_.stamp - updated_at_, 0.01);
    const double turned = share * innovation.head<3>().squaredNorm(),
                 shifted = share * innovation.tail<3>().squaredNorm();
    for (const auto& [part, variance] :
         {std::pair{turn, turned}, {shift, shifted}, {speed, shifted / (seconds * seconds)}})
      covariance_.diagonal().segment<3>(part).array() += variance;
  }
  // A blind direction wavers from scan to scan, which would pass for a measurement along it. So nothing is corrected
  // there, as in Schmidt's filter.
  seen_ = seen_beside(blind_steps, sensor_pose().linear());
  const Eigen::MatrixXd cross = outer_product(covariance_, pose_jacobian()), W = weight();
  Eigen::MatrixXd forgone = Eigen::MatrixXd::Zero(errors, 6);
  for (const Part part : {shift, speed, down})
    forgone.middleRows<3>(part) = (Eigen::Matrix3d::Identity() - seen_).lazyProduct(cross.middleRows<3>(part));
  const Eigen::VectorXd error = product(cross - forgone, product(W, innovation));
  const Eigen::MatrixXd smaller = covariance_ - propagated(W, cross) + propagated(W, forgone);
  covariance_ = (smaller + smaller.transpose()) / 2;
  correct(error);
  hold_gravity();
  updated_at_ = state_.stamp;
  return so3_exp(error.segment<3>(map_turn));
}

void InertialFilter::correct(const Eigen::VectorXd& error) {
  state_.T_world_imu.linear() = so3_exp(error.segment<3>(turn)) * state_.T_world_imu.linear();
  state_.T_world_imu.translation() += error.segment<3>(shift);
  state_.T_world_imu = made_rigid(state_.T_world_imu);
  state_.velocity += error.segment<3>(speed);
  state_.gyroscope_bias += error.segment<3>(rate_bias);
  state_.accelerometer_bias += error.segment<3>(force_bias);
  state_.gravity += error.segment<3>(down);
}

/// Its strength is known. That is a straight constraint only as far as its direction is known too.
void InertialFilter::hold_gravity() {
  const Eigen::Vector3d direction = state_.gravity.normalized();
  const Eigen::VectorXd cross = covariance_.middleCols<3>(down) * direction;
  const double along = cross.segment<3>(down).dot(direction);
  const double across = covariance_.diagonal().segment<3>(down).sum() - along;
  const double known = std::pow(strength_deviation + across / standard_gravity, 2);
  if (along <= known) return;
  // Just so much information as brings the variance down to what is known, so that it is not counted at each scan.
  const double share = (along - known) / (along * along);
  correct(share * (standard_gravity - state_.gravity.norm()) * cross);
  covariance_ -= outer_product(share * cross, cross);
}

void InertialFilter::anchor() {
  covariance_.middleRows<3>(shift).setZero();
  covariance_.middleCols<3>(shift).setZero();
  // The new map is turned as wrongly as the pose is.
  covariance_.middleRows<3>(map_turn) = covariance_.middleRows<3>(turn).eval();
  covariance_.middleCols<3>(map_turn) = covariance_.middleCols<3>(turn).eval();
}

Matrix6 InertialFilter::take_step_covariance() {
  const Eigen::MatrixXd J = pose_jacobian();
  Eigen::MatrixXd of_step = J;
  of_step.rightCols<6>() = -adjoint(sensor_pose().inverse() * step_begin_);
  const Eigen::MatrixXd step = propagated(covariance_, of_step);
  if (map_drifts_) {
    // Along a blind direction the map goes on from wherever this scan is put, so the pose is exact in it.
    covariance_.middleRows<3>(shift) = (seen_ * covariance_.middleRows<3>(shift)).eval();
    covariance_.middleCols<3>(shift) = (covariance_.middleCols<3>(shift) * seen_).eval();
  }
  covariance_.bottomRows<6>() = product(J, covariance_);
  covariance_.rightCols<6>() = outer_product(covariance_, J);
  step_begin_ = sensor_pose();
  return (step + step.transpose()) / 2;
}

InertialState InertialFilter::state_at(double stamp, const ImuBuffer& samples) const {
  const Navigation then = state_.at(stamp, samples);
  const Eigen::Vector3d rate = samples.steps(stamp, stamp + 1e-4).front().rate - then.gyroscope_bias;
  return {then.velocity + then.T_world_imu.linear() * rate.cross(Eigen::Vector3d(T_imu_sensor_.translation())),
          covariance_.block<3, 3>(speed, speed),
          then.gyroscope_bias,
          then.accelerometer_bias,
          then.gravity,
          {}};
}

template <>
Words<ImuStatus> words_for() {
  return {{"absent", ImuStatus::absent},
          {"used", ImuStatus::used},
          {"saturated", ImuStatus::saturated},
          {"not_covered", ImuStatus::not_covered},
          {"disagrees", ImuStatus::disagrees}};
}

}  // namespace scanfactor
