#include "odometry/imu_guide.hpp"

#include <utility>

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// In m/s: before any step has been seen, and by one step of the scans alone.
constexpr double unknown_speed = 10, rough_speed = 1;
/// Between so many poses a chord is within 0.2 mm a metre of the arc, at 7 rad/s.
constexpr std::size_t knots_of_a_sweep = 17;
/// Seconds of samples that are kept from before the present scan.
constexpr double history = 1;
/// The weight of the newest error in the running means.
constexpr double error_rate = 0.2;
/// In spacings: a prediction that is this near does no harm, however good the other is.
constexpr double harmless_error = 0.2;
/// A filter needs so many scans to find its velocity and gravity, before which it is not judged.
constexpr int updates_to_settle = 3;

}  // namespace

std::optional<Pose> ImuGuide::pose_at(double stamp) const {
  if (!guides() || !(stamp >= middle_ - history - times_.span && stamp <= samples_.newest()) ||
      !samples_.covers(std::min(stamp, middle_), std::max(stamp, middle_)))
    return std::nullopt;
  return filter_->sensor_pose(filter_->navigation().at(stamp, samples_));
}

void ImuGuide::advance(const SweepTimes& times, std::optional<double> stamp, const std::optional<Pose>& first_pose) {
  if (!samples_.has_had_samples()) return;
  times_ = times;
  if (!stamp && times.reported != 0) stamp = times.reported;
  const double before = std::exchange(middle_, stamp.value_or(0) + times.middle - times.reported);
  is_covered_ = stamp && samples_.covers(middle_ - times.span / 2, middle_ + times.span / 2);
  if (filter_ && !(is_covered_ && middle_ > before && samples_.covers(before, middle_))) {
    if (guides()) lapsed_ = filter_;
    filter_.reset();
  }
  if (first_pose) {
    first_.reset();
    lapsed_.reset();
    first_times_ = times;
    if (is_covered_)
      filter_.emplace(
          first_.emplace(InertialFilter::Start{*stamp, *first_pose, Eigen::Vector3d::Zero(), unknown_speed}), samples_,
          options_, map_drifts_);
  }
  status_ = ImuStatus::not_covered;
  if (filter_) {
    const bool is_clipped = filter_->propagate_to(middle_, samples_);
    const bool agrees = own_error_ <= unaided_error_ + harmless_error * harmless_error;
    status_ = !agrees ? ImuStatus::disagrees : is_clipped ? ImuStatus::saturated : ImuStatus::used;
  }
  if (stamp) samples_.forget_before(std::min(before, middle_) - history - times.span);
}

std::pair<Pose, SweepPath> ImuGuide::restart(const Eigen::Vector3d& velocity) {
  const SweepTimes times = std::exchange(times_, first_times_);
  filter_.emplace(InertialFilter::Start{first_->stamp, first_->T_world_sensor, velocity, rough_speed}, samples_,
                  options_, map_drifts_);
  filter_->propagate_to(first_->stamp + times_.middle - times_.reported, samples_);
  filter_->anchor();
  filter_->take_step_covariance();
  std::pair first(filter_->sensor_pose(), path());
  times_ = times;
  filter_->propagate_to(middle_, samples_);
  return first;
}

SweepPath ImuGuide::path() const {
  if (times_.span == 0) return {};
  const Pose T_middle_world = filter_->sensor_pose().inverse();
  const double middle = filter_->navigation().stamp;
  Navigation state = filter_->navigation();
  SweepPath knots(knots_of_a_sweep);
  for (std::size_t i = 0; i < knots.size(); ++i) {
    const double seconds = times_.span * (static_cast<double>(i) / (knots_of_a_sweep - 1) - 0.5);
    state = state.at(middle + seconds, samples_);
    knots[i] = {seconds, T_middle_world * filter_->sensor_pose(state)};
  }
  return knots;
}

void ImuGuide::compare(const Match& match) {
  if (++updates_ <= updates_to_settle || !match.unaided || status_ == ImuStatus::saturated) return;
  // Along a blind direction the match is wherever the prediction put it, and judges neither.
  const auto follow = [&](double& mean, const Pose& predicted) {
    const Vector6 error = se3_log(predicted.inverse() * match.T_world_sensor);
    const double squared =
        3 * error.dot(match.information * error) / (match.information.diagonal().tail<3>().sum() + 1e-100);
    mean += error_rate * (squared / (match.spacing * match.spacing) - mean);
  };
  follow(own_error_, filter_->sensor_pose());
  follow(unaided_error_, *match.unaided);
  has_proved_itself_ =
      has_proved_itself_ || unaided_error_ > 4 * std::max(own_error_, harmless_error * harmless_error / 4);
}

Eigen::Matrix3d ImuGuide::update(const Match& match, bool is_first) {
  if (!is_covered_) return Eigen::Matrix3d::Identity();
  if (is_first && filter_ && filter_->sensor_pose().matrix() == match.T_world_sensor.matrix()) {
    filter_->anchor();  // Odometry's first scan, which is where it was said to be.
    return Eigen::Matrix3d::Identity();
  }
  if (!filter_ || is_first) {
    filter_.emplace(
        InertialFilter::Start{middle_, match.T_world_sensor, match.velocity, is_first ? unknown_speed : rough_speed},
        samples_, options_, map_drifts_);
    if (lapsed_ && !is_first) filter_->inherit(*lapsed_);
    updates_ = 0;
    return Eigen::Matrix3d::Identity();
  }
  compare(match);
  Eigen::Matrix3d turn = filter_->update(match.T_world_sensor, match.information, match.blind_steps);
  if (guides()) return turn;
  filter_->take_step_covariance();
  return Eigen::Matrix3d::Identity();
}

/// Without a match there is no error to measure. An IMU that has never shown its worth is then the likelier culprit.
void ImuGuide::note_failure() {
  if (guides() && !has_proved_itself_) own_error_ = unaided_error_ + 1;
}

void ImuGuide::begin_map() {
  if (filter_) filter_->anchor();
  has_proved_itself_ = false;
}

ImuGuide::Outcome ImuGuide::outcome() {
  const Pose T_middle_sensor =
      filter_->sensor_pose().inverse() * filter_->sensor_pose(filter_->navigation().at(reported_stamp(), samples_));
  InertialState state = filter_->state_at(reported_stamp(), samples_);
  state.sweep = path();
  for (auto& [time, pose] : state.sweep) {
    time = (times_.middle + time) / times_.unit;
    pose = T_middle_sensor.inverse() * pose;
  }
  return {T_middle_sensor, std::move(state), carried(filter_->take_step_covariance(), T_middle_sensor.inverse())};
}

}  // namespace scanfactor
