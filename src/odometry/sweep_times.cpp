#include "odometry/sweep_times.hpp"

#include "cloud/deskew.hpp"
#include "cloud/fields.hpp"
#include "cloud/thinning.hpp"
#include "common/median.hpp"
#include "imu/sweep_path.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor {
namespace {

/// Units differ by thousands, and sweeps by less. So the span tells the unit, once it is asked to lie between these.
constexpr double shortest_sweep_seconds = 0.002, longest_sweep_seconds = 10;
/// Up to this share of the times at each end may be strays. More would mistake the sparse end of a sweep for them.
constexpr double most_strays = 0.05;

/// Drivers leave the time of a non-return at 0.
bool has_time(const Cloud& scan, std::size_t i) { return std::isfinite(scan.times[i]) && is_return(scan.points[i]); }

/// The first and the last time that lie within the bulk's own length of it.
std::pair<double, double> range_without_strays(const Cloud& scan) {
  std::vector<double> sample;
  for (std::size_t i = 0; i < scan.times.size(); i += 1 + scan.times.size() / 512) {
    if (has_time(scan, i)) sample.push_back(scan.times[i]);
  }
  if (sample.empty()) return {};
  const double low = quantile(sample, most_strays), high = quantile(sample, 1 - most_strays), margin = high - low;
  double first = low, last = high;
  constexpr std::size_t run = 256;
  for (std::size_t begin = 0; begin < scan.times.size(); begin += run) {
    const std::size_t end = std::min(begin + run, scan.times.size());
    // Most runs lie within the range so far. A sum of magnitudes shows that without a branch, and keeps a NaN.
    const auto times = Eigen::ArrayXd::Map(&scan.times[begin], static_cast<Eigen::Index>(end - begin));
    if ((times - times.max(first).min(last)).abs().sum() == 0) continue;
    for (std::size_t i = begin; i < end; ++i) {
      const double time = scan.times[i];
      if (time < first && time >= low - margin && has_time(scan, i)) first = time;
      if (time > last && time <= high + margin && has_time(scan, i)) last = time;
    }
  }
  return {first, last};
}

double unit_of(double span, std::optional<double> interval) {
  // A sweep is no longer than the time between two, though jittery stamps may say that it is a little.
  const double longest = interval ? std::min(longest_sweep_seconds, 10 * *interval) : longest_sweep_seconds;
  double unit = 1;
  while (span * unit >= std::max(longest, 1.0)) unit /= 1000;
  // A reader takes whole numbers for nanoseconds. But a flash sensor's span is short too, and must not be stretched.
  const double fitting = 1.5 * interval.value_or(2 * usual_sweep_seconds);
  while (span * unit < shortest_sweep_seconds && 1000 * span * unit <= fitting && unit < 1e6) unit *= 1000;
  return unit;
}

}  // namespace

SweepTimes::SweepTimes(const Cloud& scan, std::optional<double> stamp, std::optional<double> interval) {
  const auto [first, last] = range_without_strays(scan);
  if (!(last > first) || !std::isfinite(last - first)) return;
  earliest = first;
  latest = last;
  unit = unit_of(last - first, interval);
  span = (last - first) * unit;
  middle = first * unit + span / 2;
  const auto is_near = [&](double time) { return std::abs(time - middle) <= std::max(span, usual_sweep_seconds); };
  // The first stamps of a recording that counts from 0 are near relative times too, so 0 is tried first.
  reported = is_near(0) ? 0 : stamp && is_near(*stamp) ? *stamp : first * unit;
}

Cloud placed_in_world(Cloud scan, const ScanPose& pose) {
  check_field_sizes(scan);
  if (pose.point_time) {
    const std::vector<double> given = scan.times;
    const auto [first, last] = range_without_strays(scan);
    for (double& time : scan.times) time = time >= first && time <= last ? time : (first + last) / 2;
    if (pose.inertial && pose.inertial->sweep.size() > 1) {
      deskew(scan, pose.inertial->sweep);
    } else {
      deskew(scan, *pose.point_time, pose.velocity);
    }
    scan.times = given;
  }
  return transformed(std::move(scan), pose.T_world_sensor);
}

}  // namespace scanfactor
