#include "odometry/motion_model.hpp"

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// A velocity is carried on for at most this many times the time over which it was measured.
constexpr double longest_coast = 20;
/// The pattern of older scans lies buried under that of these.
constexpr std::size_t poses_kept = 30;
/// The weight of the newest error in a record. More follows a change of pace sooner, and makes the deviation noisier.
constexpr double record_rate = 0.1;
/// The same for the mean step, which is for a sensor that sways about a steady course.
constexpr double mean_step_rate = 0.3;
/// A simpler predictor takes over only if its squared error is under this share, so that ties go to the stamps.
constexpr double clearly_less = 0.8;
/// One whose squared error is within this many times the best is worth a descent of its own.
constexpr double about_as_good = 4;
/// Deviations along each axis, in radians and spacings: before any is known, and the least that a smooth past leaves.
constexpr std::array<double, 2> first_deviations = {10 * degree, 4}, least_deviations = {0.2 * degree, 0.03};

}  // namespace

void MotionModel::advance(const SweepTimes& times, std::optional<double> stamp) {
  clock_.advance(times, stamp);
  given_.reset();
  given_covariance_.reset();
}

void MotionModel::expect(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
  given_ = T_world_sensor;
  given_covariance_ = covariance;
}

bool MotionModel::has_run_out() const {
  return !given_ && has_velocity_ && clock_.stamped() > longest_coast * measured_over_;
}

Vector6 MotionModel::step_by(int predictor) const {
  const double scans = std::min<double>(clock_.scans(), longest_coast);
  switch (predictor) {
    case given:
      return se3_log(last_.inverse() * given_.value_or(last_));
    case same_velocity:
      return std::min(clock_.stamped(), longest_coast * measured_over_) * velocity_;
    case same_step:
      return scans * last_step_;
    case mean_step:
      return scans * mean_step_;
    default:
      return Vector6::Zero();
  }
}

int MotionModel::best_predictor(int part) const {
  if (given_) return given;
  int best = same_velocity;
  for (int other = best + 1; other < predictors; ++other) {
    if (records_[other].squares[part] < clearly_less * records_[best].squares[part]) best = other;
  }
  return best;
}

Vector6 MotionModel::best_step() const {
  return (Vector6() << step_by(best_predictor(0)).head<3>(), step_by(best_predictor(1)).tail<3>()).finished();
}

PosePrior MotionModel::predicted(double spacing) const {
  const Pose mean = given_ ? *given_ : last_ * se3_exp(best_step());
  if (given_covariance_) return {mean, *given_covariance_};
  Vector6 variances;
  for (const int part : {0, 1}) {
    const Record& record = records_[best_predictor(part)];
    const double unit = part == 0 ? 1 : spacing;
    const double known = record.count > 0 ? record.squares[part] / 3 : std::pow(first_deviations[part] * unit, 2);
    const double variance = known + std::pow(least_deviations[part] * unit, 2);
    // An unknown acceleration moves a pose by the cube of the time, in the square.
    double scans = clock_.scans();
    if (best_predictor(part) == same_velocity) scans = std::max(scans, scans * clock_.stamped() / clock_.counted());
    variances.segment<3>(3 * part).setConstant(variance * std::pow(std::clamp(scans, 1.0, longest_coast), 3));
  }
  return {mean, variances.asDiagonal()};
}

std::vector<Pose> MotionModel::alternatives() const {
  std::vector<Pose> poses;
  const double best = records_[best_predictor(1)].squares[1];
  for (const int predictor : {same_velocity, same_step}) {
    if (records_[predictor].squares[1] <= about_as_good * best || given_)
      poses.push_back(last_ * se3_exp(step_by(predictor)));
  }
  return poses;
}

/// Where the stamps and the count disagree, the step shows which is right. Keyframes have no even rate to count by.
double MotionModel::duration_of(const Vector6& step) const {
  const double stamped = clock_.stamped(), counted = clock_.counted();
  if (!clock_.has_sweeps()) return stamped;
  const auto miss = [&](double seconds) { return (step - seconds * velocity_).tail<3>().norm(); };
  return miss(counted) < miss(stamped) ? counted : stamped;
}

Vector6 MotionModel::velocity_to(const Pose& T_world_sensor) const {
  if (updates_ == 0) return velocity_;
  const Vector6 step = se3_log(last_.inverse() * T_world_sensor);
  return step / duration_of(step);
}

void MotionModel::place(const Pose& T_world_sensor) {
  MotionModel fresh(T_world_sensor);
  fresh.clock_ = clock_;
  *this = std::move(fresh);
}

void MotionModel::restart(const Pose& last, const Vector6& velocity) {
  last_ = last;
  velocity_ = velocity;
  has_velocity_ = true;
  measured_over_ = clock_.stamped();
  last_step_ = mean_step_ = velocity * clock_.stamped() / std::max(1, clock_.scans());
}

void MotionModel::update(const Pose& T_world_sensor) {
  if (updates_ > 0) {
    const Vector6 step = se3_log(last_.inverse() * T_world_sensor);
    const double duration = duration_of(step);
    // A step over lost scans says little of how well one scan is predicted.
    for (int predictor = given_ ? given : same_velocity; has_velocity_ && clock_.scans() == 1 && predictor < predictors;
         ++predictor) {
      Record& record = records_[predictor];
      const Vector6 error = step - step_by(predictor);
      const double rate = std::max(record_rate, 1.0 / ++record.count);
      for (const int part : {0, 1})
        record.squares[part] += rate * (error.segment<3>(3 * part).squaredNorm() - record.squares[part]);
    }
    velocity_ = step / duration;
    measured_over_ = duration;
    last_step_ = step / clock_.scans();
    mean_step_ += (has_velocity_ ? mean_step_rate : 1) * (last_step_ - mean_step_);
    has_velocity_ = true;
  }
  last_ = T_world_sensor;
  recent_.push_back(last_);
  if (recent_.size() > poses_kept) recent_.erase(recent_.begin());
  clock_.restart();
  ++updates_;
}

}  // namespace scanfactor
