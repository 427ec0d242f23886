#include "imu/imu_buffer.hpp"

#include <algorithm>

#include "common/require.hpp"

namespace scanfactor {
namespace {

/// Samples on another clock are never used up. This is some minutes of them.
constexpr std::size_t most_samples = 200'000;
/// The weight of the newest sample in the running means.
constexpr double mean_rate = 0.005;
/// Densities under these are those of a filtered signal, and not of its errors.
constexpr double least_rate_noise = 1e-4, least_force_noise = 2e-3;
/// Errors of scale, of alignment and of timing grow with the signal: this share of it, over the root of a hertz.
constexpr double noise_of_signal = 1e-3;
/// Seconds without a sample, beyond three intervals, that a straight line can bridge.
constexpr double bridged_gap = 0.25;
/// How fast the signal may stray from that line: in rad/s^2 and m/s^3.
constexpr double angular_acceleration = 10, jerk = 20;
/// No sensor's range is smaller than these, in rad/s and in g. A clipped value may be off by half the range, for a
/// tenth of a second.
constexpr double least_rate_range = 1.5, least_force_range = 1.5, clipped_variance = 0.5 * 0.5 * 0.1;

bool is_clipped(const Eigen::Vector3d& a, const Eigen::Vector3d& b, const Eigen::Vector3d& c, double peak) {
  return (a.array() == b.array() && b.array() == c.array() && b.array().abs() > 0.99 * peak).any();
}

}  // namespace

void ImuBuffer::Channel::follow(const Eigen::Vector3d& before, const Eigen::Vector3d& now, const Eigen::Vector3d& after,
                                double share) {
  variance += share * ((before - 2 * now + after).squaredNorm() / 18 - variance);
  // One wild sample must not hide the range.
  peak = std::max(peak, before.cwiseAbs().cwiseMin(now.cwiseAbs()).cwiseMin(after.cwiseAbs()).maxCoeff());
}

void ImuBuffer::add(const ImuSample& sample) {
  require_option(true, "an IMU sample", sample.stamp + sample.rate.sum() + sample.force.sum(), "finite");
  require_option(std::abs(sample.stamp) < 1e11, "an IMU sample's stamp", sample.stamp, "in seconds");
  const std::size_t place = first_after(sample.stamp);
  if (place > 0 && samples_[place - 1].stamp == sample.stamp) {
    samples_[place - 1] = sample;
    return;
  }
  samples_.insert(samples_.begin() + static_cast<std::ptrdiff_t>(place), sample);
  if (place >= 2) {
    const ImuSample &first = samples_[place - 2], &second = samples_[place - 1];
    const double share = std::max(mean_rate, 1 / ++count_), interval = sample.stamp - second.stamp;
    rates_.follow(first.rate, second.rate, sample.rate, share);
    forces_.follow(first.force, second.force, sample.force, share);
    // A gap is no sign of a slower rate.
    interval_ += share * ((count_ > 10 ? std::min(interval, 10 * interval_) : interval) - interval_);
    mean_force_ += (sample.force.norm() - mean_force_) / count_;
  }
  if (samples_.size() > most_samples) samples_.pop_front();
}

void ImuBuffer::forget_before(double stamp) {
  while (samples_.size() > 2 && samples_[1].stamp < stamp) samples_.pop_front();
}

std::size_t ImuBuffer::first_after(double stamp) const {
  const auto is_not_after = [&](const ImuSample& sample) { return sample.stamp <= stamp; };
  return std::partition_point(samples_.begin(), samples_.end(), is_not_after) - samples_.begin();
}

double ImuBuffer::longest_gap() const { return 3 * interval_ + bridged_gap; }

/// Over any length of time the force is about that of gravity, which tells m/s^2 from g.
double ImuBuffer::force_unit() const { return mean_force_ < std::sqrt(standard_gravity) ? standard_gravity : 1; }

bool ImuBuffer::covers(double from, double to) const {
  const double moment = longest_gap() / 4;
  if (count_ == 0 || samples_.front().stamp > from + moment || newest() < to - moment) return false;
  for (std::size_t i = std::max<std::size_t>(first_after(from), 1); i < samples_.size() && samples_[i - 1].stamp < to;
       ++i) {
    if (samples_[i].stamp - samples_[i - 1].stamp > longest_gap()) return false;
  }
  return true;
}

ImuStep ImuBuffer::step_before(std::size_t next, double from, double to) const {
  const auto sample = [&](std::size_t back) -> const ImuSample& {
    return samples_[std::min(next - std::min(next, back), samples_.size() - 1)];
  };
  const ImuSample &earlier = sample(2), &before = sample(1), &after = sample(0);
  const double middle = (from + to) / 2, between = after.stamp - before.stamp, unit = force_unit();
  const double share = between > 0 ? (middle - before.stamp) / between : 0;
  ImuStep step = {to - from,
                  before.rate + share * (after.rate - before.rate),
                  unit * (before.force + share * (after.force - before.force)),
                  0,
                  0,
                  false};

  const auto variance = [&](std::optional<double> given, double measured, double least, double signal) {
    return (given ? *given * *given : std::max(measured * interval_, least * least)) +
           std::pow(noise_of_signal * signal, 2);
  };
  step.rate_variance = variance(options_.gyroscope_noise, rates_.variance, least_rate_noise, step.rate.norm());
  step.force_variance = variance(options_.accelerometer_noise, unit * unit * forces_.variance, least_force_noise,
                                 step.force.norm() - standard_gravity);
  const double gap = std::max((between > 0 ? between : 2 * std::abs(middle - before.stamp)) - 2 * interval_, 0.0);
  step.rate_variance += std::pow(angular_acceleration * gap, 2) * gap;
  step.force_variance += std::pow(jerk * gap, 2) * gap;

  if (between == 0 || next < 2) return step;
  const bool rate_clips =
      rates_.peak > least_rate_range && is_clipped(earlier.rate, before.rate, after.rate, rates_.peak);
  const bool force_clips = unit * forces_.peak > least_force_range * standard_gravity &&
                           is_clipped(earlier.force, before.force, after.force, forces_.peak);
  if (rate_clips) step.rate_variance += clipped_variance * std::pow(rates_.peak, 2);
  if (force_clips) step.force_variance += clipped_variance * std::pow(unit * forces_.peak, 2);
  step.is_clipped = rate_clips || force_clips;
  return step;
}

std::vector<ImuStep> ImuBuffer::steps(double from, double to) const {
  std::vector<ImuStep> all;
  const double last = std::max(from, to);
  double now = std::min(from, to);
  for (std::size_t next = first_after(now); now < last; ++next) {
    const double end = next < samples_.size() ? std::min(samples_[next].stamp, last) : last;
    all.push_back(step_before(next, now, end));
    now = end;
  }
  if (from <= to) return all;
  std::reverse(all.begin(), all.end());
  for (ImuStep& step : all) step.seconds = -step.seconds;
  return all;
}

}  // namespace scanfactor
