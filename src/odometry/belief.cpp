#include "odometry/belief.hpp"

#include <utility>

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "common/sorting.hpp"
#include "scanfactor/odometry.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor {
namespace {

/// Seconds of samples that are kept from before the present scan, for pose_at().
constexpr double history = 1;
/// A twist is carried on for at most this many usual steps.
constexpr double longest_coast = 20;

int index_of(MotionSource source) { return static_cast<int>(source); }

ImuStatus status_of(const ImuBuffer& samples, bool is_covered) {
  if (!samples.has_had_samples()) return ImuStatus::absent;
  return is_covered ? ImuStatus::used : ImuStatus::not_covered;
}

}  // namespace

Belief::Belief(const Estimator::Model& model, const Pose& initial, const Matrix6& uncertainty)
    : model_(model),
      initial_(initial),
      uncertainty_(uncertainty),
      samples_(model.imu),
      motion_(*model.tuning),
      callers_noise_(*model.tuning) {}

void Belief::expect(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
  const Pose T = made_rigid(T_world_sensor, "the predicted pose");
  if (covariance && !is_covariance(*covariance)) {
    throw std::invalid_argument("the prediction's covariance must be symmetric and positive definite");
  }
  expected_ = {T, covariance};
}

std::optional<Pose> Belief::pose_at(double stamp) const {
  const double now = sweep_.middle;
  if (hypotheses_.empty() || !best().is_inertial() ||
      !(stamp >= now - history - sweep_.times.span && stamp <= samples_.newest()) ||
      !samples_.covers(std::min(stamp, now), std::max(stamp, now)))
    return std::nullopt;
  return best().sensor_pose() * best().pose_after(stamp - now, samples_);
}

/// The pose is for `lead` seconds before the middle of the sweep.
Estimator Belief::started(const Pose& T_world_sensor, const Vector6& twist, const Sweep& sweep, double lead,
                          bool by_imu) const {
  const double speed_deviation = tuning().first_translation * voxel_size_ / usual_sweep_seconds;
  if (!by_imu) return {model_, sweep.middle, T_world_sensor * se3_exp(lead * twist), twist, speed_deviation};
  Estimator estimator(model_, sweep.middle - lead, T_world_sensor, twist, speed_deviation);
  estimator.integrate(sweep.middle, samples_);
  estimator.anchor();
  return estimator;
}

void Belief::advance(const SweepTimes& times, std::optional<double> stamp, double voxel_size,
                     const FreeAxes& free_axes) {
  voxel_size_ = voxel_size, free_axes_ = free_axes;
  if (!stamp && times.reported != 0) stamp = times.reported;
  clock_.advance(times, stamp);
  const double lead = times.middle - times.reported, before = sweep_.middle;
  // A stamp that is missing or repeats says nothing of when the scan was taken.
  const bool is_stamped = stamp && (std::exchange(stamp_, stamp) != stamp || !is_placed_);
  sweep_ = {times, is_stamped ? *stamp + lead : before + clock_.stamped()};
  seconds_since_first_ = is_placed_ ? seconds_since_first_ + clock_.stamped() : 0;
  sweep_.is_covered = is_stamped && samples_.covers(sweep_.middle - times.span / 2, sweep_.middle + times.span / 2);
  if (stamp && is_placed_) samples_.forget_before(std::min(before, sweep_.middle) - history - times.span);
  can_learn_ = std::exchange(was_updated_, false) && has_velocity_;
  const std::optional<Expected> expected = std::exchange(expected_, std::nullopt);

  if (!is_placed_) {
    if (expected && !model_.map_grows) initial_ = free_axes_.nearest(initial_, expected->T_world_sensor);
    first_sweep_ = sweep_;
    const Hypothesis first = {started(initial_, Vector6::Zero(), sweep_, lead, sweep_.is_covered)};
    predictions_.clear();
    add_prediction(sweep_.is_covered ? MotionSource::imu : MotionSource::stamps, first, first.estimator, 0,
                   Vector6::Zero());
    hypotheses_ = {first};
    ++scans_unplaced_;
    imu_status_ = status_of(samples_, sweep_.is_covered);
    return;
  }
  callers_step_.reset();
  if (expected) {
    const Pose T_world_middle = expected->T_world_sensor * se3_exp(lead * best().twist());
    callers_step_ = {se3_log(best().sensor_pose().inverse() * T_world_middle),
                     expected->covariance.value_or(callers_noise_.covariance(voxel_size_))};
  }
  before_ = std::move(hypotheses_);
  predict();
}

double Belief::odds_for(MotionSource source) const { return tuning().sensor_odds - excess_surprise_[index_of(source)]; }

void Belief::predict(double skipped) {
  predictions_.clear();
  const double then = before_[0].estimator.stamp(), now = sweep_.middle;
  const bool has_imu = sweep_.is_covered && now > then && samples_.covers(then, now);
  const double stamped = clock_.stamped() + skipped, counted = clock_.counted() + skipped,
               disagreement = std::abs(std::log(stamped / counted));
  for (const Hypothesis& parent : before_) {
    const Vector6& twist = parent.estimator.twist();
    if (has_imu) {
      Estimator moved = parent.estimator;
      const bool is_clipped = moved.integrate(now, samples_);
      if (callers_step_ && odds_for(MotionSource::caller) > 0) moved.observe(*callers_step_);
      // The IMU comes before the caller's step, which it has taken in if that is reliable.
      const double log_odds = odds_for(MotionSource::imu) + (callers_step_ ? tuning().sensor_odds : 0);
      add_prediction(MotionSource::imu, parent, moved, log_odds, stamped * twist, is_clipped);
    }
    if (callers_step_) {
      Estimator moved = parent.estimator;
      moved.coast(now, stamped, *callers_step_);
      add_prediction(MotionSource::caller, parent, moved, odds_for(MotionSource::caller), stamped * twist);
    }
    const auto coast_for = [&](MotionSource source, double interval, double seconds, double scans, double log_odds) {
      const double coasted = interval * std::min(1.0, longest_coast / scans);
      const Vector6 carried_on = coasted * twist;
      UncertainStep step = motion_.step_after(carried_on, std::min(scans, 1e3), voxel_size_);
      step.persistence *= coasted / seconds;
      Estimator moved = parent.estimator;
      moved.coast(now, seconds, step);
      add_prediction(source, parent, moved, log_odds, carried_on);
    };
    coast_for(MotionSource::stamps, stamped, stamped, stamped / clock_.period(), 0);
    // Sweeps follow each other evenly, whatever their stamps say. Keyframes do not, but they may keep their step.
    if (disagreement > 0.02)
      coast_for(MotionSource::count, counted, clock_.has_sweeps() ? counted : stamped, 1,
                odds_for_count_ - tuning().clock_odds * std::min(disagreement, 4.0));
    // However smooth the ride has been, it can end abruptly.
    Estimator jolted = parent.estimator;
    jolted.coast(now, stamped, {Vector6::Zero(), StepNoise(tuning()).covariance(voxel_size_)});
    add_prediction(MotionSource::jolt, parent, jolted, -tuning().jolt_odds, Vector6::Zero());
  }
  sort_by(predictions_, [](const Prediction& prediction) { return -prediction.log_weight; });
  const double most = predictions_[0].log_weight;
  for (Prediction& prediction : predictions_) prediction.log_weight -= most;
  hypotheses_ = {{predictions_[0].estimator}};
  imu_status_ = status_of(samples_, has_imu);
}

void Belief::add_prediction(MotionSource source, const Hypothesis& parent, const Estimator& moved, double log_odds,
                            const Vector6& carried_on, bool is_clipped) {
  // The search must be free to go where the scan fits. The filter then weighs the two by what each really knows.
  Matrix6 covariance =
      moved.pose_covariance() + isotropic(tuning().least_rotation * degree, tuning().least_translation * voxel_size_);
  // The sensor may have moved on while its first scans found no place.
  if (!is_placed_ && !model_.map_grows)
    covariance += uncertainty_ + isotropic(0, 2 * std::min(scans_unplaced_, 8) * voxel_size_);
  const Pose last = parent.estimator.sensor_pose();
  predictions_.push_back(
      {source, moved, PosePrior(free_axes_.nearest(initial_, moved.sensor_pose()), covariance, tuning().prior_tails),
       parent.log_weight + log_odds, last, carried_on, is_clipped});
}

SweepPath Belief::path(std::size_t prediction, const Pose& T_world_sensor) const {
  const Estimator& estimator = predictions_[prediction].estimator;
  // Without a velocity, the map holds a first scan that is as skewed as this one.
  if (estimator.is_inertial() || !has_velocity_) return estimator.path(sweep_.times.span, samples_);
  return path_at(estimator.twist_to(T_world_sensor), sweep_.times.span);
}

MapCorrection Belief::update(const std::vector<Explanation>& explanations) {
  hypotheses_.clear();
  MapCorrection correction;
  for (const Explanation& explanation : explanations) {
    Estimator estimator = predictions_[explanation.prediction].estimator;
    const MapCorrection own = estimator.update(explanation.measurement);
    if (hypotheses_.empty()) correction = own;
    const double log_odds = explanation.log_posterior - explanations[0].log_posterior;
    hypotheses_.push_back({std::move(estimator), hypotheses_.empty() ? 0 : std::min(log_odds, -1e-9)});
  }
  learn_from(explanations[0], translation_by(-correction.shift) * best().sensor_pose());
  if (predictions_[explanations[0].prediction].is_clipped) imu_status_ = ImuStatus::saturated;
  has_velocity_ = was_updated_ = true;
  return correction;
}

void Belief::learn_from(const Explanation& chosen, const Pose& T_map_sensor) {
  const Prediction& used = predictions_[chosen.prediction];
  struct Least {
    const Prediction* prediction = nullptr;
    double surprise = HUGE_VAL;

    /// The negative logarithm of the density, by which a wide prediction loses to a narrow one that was right.
    double loss() const { return surprise + prediction->prior.covariance().diagonal().array().log().sum() / 2; }
  };
  std::array<Least, 5> of_source;
  for (const Prediction& prediction : predictions_) {
    Least& least = of_source[index_of(prediction.source)];
    const double surprise = prediction.prior.surprise(chosen.measurement);
    if (surprise < least.surprise) least = {&prediction, surprise};
  }
  const Least &stamps = of_source[index_of(MotionSource::stamps)], &count = of_source[index_of(MotionSource::count)];
  const Least& model = count.surprise < stamps.surprise ? count : stamps;
  if (stamps.prediction != nullptr && count.prediction != nullptr)
    odds_for_count_ = std::clamp(odds_for_count_ + stamps.loss() - count.loss(), 0.0, tuning().sensor_odds);
  for (const int source : {index_of(MotionSource::imu), index_of(MotionSource::caller)}) {
    if (of_source[source].prediction != nullptr && !used.is_clipped)
      excess_surprise_[source] +=
          2 * (of_source[source].surprise - model.surprise - excess_surprise_[source]) / tuning().motion_memory;
  }
  imu_has_helped_ = imu_has_helped_ || excess_surprise_[index_of(MotionSource::imu)] < -1;
  const Vector6 step = se3_log(used.last_pose.inverse() * T_map_sensor);
  if (callers_step_) callers_noise_.add(step - callers_step_->mean);
  const bool is_by_model = used.source == MotionSource::stamps || used.source == MotionSource::count;
  if (can_learn_ && model.prediction != nullptr)
    motion_.learn((is_by_model ? used : *model.prediction).carried_on, step);
}

/// Without a match there is no error to measure. An IMU that has never shown its worth is then the likelier culprit.
void Belief::note_failure() {
  if (best().is_inertial() && !imu_has_helped_)
    excess_surprise_[index_of(MotionSource::imu)] = 2 * tuning().sensor_odds;
}

void Belief::hold_map() {
  model_.map_moves = false;
  hypotheses_[0].estimator.hold_map();
}

void Belief::anchor() {
  hypotheses_[0].estimator.anchor();
  is_placed_ = true;
}

void Belief::place(const Pose& T_world_sensor, const std::optional<Vector6>& twist) {
  hypotheses_ = {{started(T_world_sensor, twist.value_or(Vector6::Zero()), sweep_, 0, sweep_.is_covered)}};
  initial_ = T_world_sensor;
  motion_ = MotionModel(tuning());
  has_velocity_ = twist.has_value();
  is_placed_ = true;
}

std::pair<Pose, SweepPath> Belief::smooth_first_scan(const Explanation& second) {
  const Prediction& used = predictions_[second.prediction];
  const Pose& found = second.measurement.T_world_sensor;
  const bool by_imu = used.estimator.is_inertial() && first_sweep_.is_covered && sweep_.middle > first_sweep_.middle;
  Vector6 twist = used.estimator.twist_to(found);
  if (by_imu) {
    const Eigen::Vector3d missed = found.translation() - used.estimator.sensor_pose().translation();
    twist << 0, 0, 0, initial_.linear().transpose() * missed / (sweep_.middle - first_sweep_.middle);
  }
  const SweepTimes& times = first_sweep_.times;
  Estimator first = started(initial_, twist, first_sweep_, times.middle - times.reported, by_imu);
  first.end_step();
  before_ = {{first}};
  has_velocity_ = true;
  // Scans between the two may have been lost. The caller's step then covers only a part of the way.
  const double skipped = seconds_since_first_ - clock_.stamped();
  if (skipped > 0) callers_step_.reset();
  predict(skipped);
  return {first.sensor_pose(), first.path(times.span, samples_)};
}

Pose Belief::pose() const { return free_axes_.nearest(initial_, best().sensor_pose()); }

Pose Belief::report(ScanPose& pose) {
  const SweepTimes& times = sweep_.times;
  const double seconds = times.reported - times.middle;
  Pose T_middle_sensor = best().pose_after(seconds, samples_);
  pose.T_world_sensor = free_axes_.nearest(initial_, best().sensor_pose() * T_middle_sensor);
  if (times.span > 0) {
    pose.point_time = times.reported / times.unit;
    pose.velocity = best().twist() * times.unit;
  }
  for (std::size_t i = hypotheses_.size(); i-- > 0;)
    pose.step_covariance = carried(hypotheses_[i].estimator.end_step(), T_middle_sensor.inverse());
  pose.imu_status = imu_status_ == ImuStatus::used && !best().is_inertial() ? ImuStatus::disagrees : imu_status_;
  if (!best().is_inertial()) return T_middle_sensor;
  pose.inertial = best().state_after(seconds, samples_);
  for (const auto& [time, T_middle_then] : best().path(times.span, samples_))
    pose.inertial->sweep.emplace_back((times.middle + time) / times.unit, T_middle_sensor.inverse() * T_middle_then);
  return T_middle_sensor;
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
