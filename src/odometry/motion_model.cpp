#include "odometry/motion_model.hpp"

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// A velocity is carried on for at most this many times the time over which it was measured.
constexpr double longest_coast = 20;

}  // namespace

double MotionModel::interval_before(std::optional<double> stamp) const {
  // Sweeps cannot overlap: stamps that say so are the jittery times at which scans were received.
  if (stamp && stamp_ && *stamp > *stamp_) return std::max(*stamp - *stamp_, longest_span_);
  if (longest_span_ > 0) return longest_span_;
  return interval_ > 0 ? interval_ : usual_sweep_seconds;
}

void MotionModel::advance(const SweepTimes& times, std::optional<double> stamp) {
  if (!stamp && times.reported != 0) stamp = times.reported;
  // A sweep that is partly blocked is short, but takes as long as the others.
  longest_span_ = std::max(times.span, 0.99 * longest_span_);
  interval_ = interval_before(stamp);
  if (stamp || stamp_) stamp_ = stamp ? *stamp : *stamp_ + interval_;
  const double lead = times.span > 0 ? times.middle - times.reported : lead_;
  elapsed_ += std::max(interval_ + lead - lead_, interval_ / 2);
  lead_ = lead;
}

Pose MotionModel::predicted() const {
  return last_ * se3_exp(std::min(elapsed_, longest_coast * measured_over_) * velocity_);
}

Vector6 MotionModel::velocity_to(const Pose& T_world_sensor) const {
  return updates_ == 0 ? velocity_ : Vector6(se3_log(last_.inverse() * T_world_sensor) / elapsed_);
}

void MotionModel::restart(const Pose& last, const Vector6& velocity) {
  last_ = last;
  velocity_ = velocity;
  has_velocity_ = true;
  measured_over_ = elapsed_;
}

void MotionModel::update(const Pose& T_world_sensor) {
  velocity_ = velocity_to(T_world_sensor);
  has_velocity_ = has_velocity_ || updates_ > 0;
  last_ = T_world_sensor;
  measured_over_ = elapsed_;
  elapsed_ = 0;
  ++updates_;
}

}  // namespace scanfactor
