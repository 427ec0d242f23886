// The scans' rate of turn from one to the next is a turned, scaled and delayed copy of the gyroscope's. At each delay
// the turn and the scale follow by Umeyama's method (1991), so only the delay is searched.
#include <algorithm>

#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/parallel.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "scanfactor/imu.hpp"
#include "scanfactor/inertial.hpp"

namespace scanfactor {
namespace {

/// More average the scans' noise out, and make the search over a whole recording slow.
constexpr std::size_t most_intervals = 300, fewest_intervals = 10;
/// Rates that vary by less than this, in rad/s, are mostly the scans' noise.
constexpr double least_turning = 0.02;
/// Values count as fitting if they leave less than this share of the turning unexplained. A change must leave less than
/// the second share of what is left without it, and be larger than the last three: seconds, radians, and a ratio.
constexpr double most_unexplained = 0.6, clearly_less_unexplained = 0.8;
constexpr double least_offset = 0.004, least_angle = 2 * degree, least_rescaling = 0.1;

struct Interval {
  double begin, end;
  Eigen::Vector3d rate;  ///< Along the sensor's axes.
};

/// The sums over all intervals that the gyroscope covers, about their means, which takes its bias out.
struct Agreement {
  Eigen::Matrix3d correlation = Eigen::Matrix3d::Zero();
  double of_scans = 0, of_gyroscope = 0, count = 0;

  double along(const Eigen::Matrix3d& R) const { return correlation.cwiseProduct(R).sum(); }
  double scale_for(const Eigen::Matrix3d& R) const { return std::max(along(R), 0.0) / of_gyroscope; }
  double unexplained(const Eigen::Matrix3d& R, double scale) const {
    if (!(of_scans > least_turning * least_turning * count && of_gyroscope > 0)) return HUGE_VAL;
    return std::sqrt(std::max(1 + scale * (scale * of_gyroscope - 2 * along(R)) / of_scans, 0.0));
  }
};

class GyroscopeFit {
 public:
  GyroscopeFit(const std::vector<ImuSample>& samples, std::vector<Interval> intervals, const Eigen::Matrix3d& given)
      : samples_(samples),
        intervals_(std::move(intervals)),
        given_(given),
        sums_(samples.size(), Eigen::Vector3d::Zero()) {
    for (std::size_t i = 1; i < samples.size(); ++i)
      sums_[i] = sums_[i - 1] + (samples[i].stamp - samples[i - 1].stamp) * (samples[i].rate + samples[i - 1].rate) / 2;
  }

  Agreement agreement_at(double offset) const {
    Agreement sum;
    Eigen::Vector3d scans = Eigen::Vector3d::Zero(), gyroscope = Eigen::Vector3d::Zero();
    for (const Interval& interval : intervals_) {
      const double begin = interval.begin - offset, end = interval.end - offset;
      if (begin < samples_.front().stamp || end >= samples_.back().stamp) continue;
      const Eigen::Vector3d rate = (turned_by(end) - turned_by(begin)) / (end - begin);
      sum.correlation.noalias() += interval.rate * rate.transpose();
      sum.of_scans += interval.rate.squaredNorm();
      sum.of_gyroscope += rate.squaredNorm();
      scans += interval.rate;
      gyroscope += rate;
      ++sum.count;
    }
    // A few intervals fit anywhere.
    if (2 * sum.count < static_cast<double>(intervals_.size())) return {};
    return {sum.correlation - scans * gyroscope.transpose() / sum.count, sum.of_scans - scans.squaredNorm() / sum.count,
            sum.of_gyroscope - gyroscope.squaredNorm() / sum.count, sum.count};
  }

  /// About an axis that the turning leaves open, it stays as it was given.
  Eigen::Matrix3d rotation_for(const Agreement& sum) const {
    return nearest_rotation(sum.correlation + 1e-4 * sum.correlation.norm() * given_);
  }

  double unexplained_at(double offset) const {
    const Agreement sum = agreement_at(offset);
    if (sum.count == 0) return HUGE_VAL;
    const Eigen::Matrix3d R = rotation_for(sum);
    return sum.unexplained(R, sum.scale_for(R));
  }

  /// On a grid of this step, and then on ever finer ones.
  double best_offset(double from, double to, double step) const {
    std::vector<double> left(1 + static_cast<std::size_t>((to - from) / step));
    parallel_for(left.size(), [&](std::size_t i) { left[i] = unexplained_at(from + step * static_cast<double>(i)); });
    const double best = from + step * static_cast<double>(std::min_element(left.begin(), left.end()) - left.begin());
    return step < least_offset / 10 ? best : best_offset(best - step, best + step, step / 4);
  }

 private:
  Eigen::Vector3d turned_by(double stamp) const {
    const auto after = std::partition_point(samples_.begin(), samples_.end(),
                                            [&](const ImuSample& sample) { return sample.stamp <= stamp; });
    const std::size_t i = after - samples_.begin();
    return sums_[i - 1] +
           (sums_[i] - sums_[i - 1]) * (stamp - samples_[i - 1].stamp) / (samples_[i].stamp - samples_[i - 1].stamp);
  }

  const std::vector<ImuSample>& samples_;
  std::vector<Interval> intervals_;
  Eigen::Matrix3d given_;
  std::vector<Eigen::Vector3d> sums_;  ///< Of the rate, up to each sample.
};

/// Without those across a gap, over which turns do not add up as vectors.
std::vector<Interval> intervals_of(const std::vector<double>& stamps, const std::vector<Pose>& poses) {
  std::vector<double> lengths;
  for (std::size_t i = 1; i < stamps.size(); ++i) lengths.push_back(stamps[i] - stamps[i - 1]);
  const double longest = lengths.empty() ? 0 : 3 * median(lengths);
  std::vector<Interval> intervals;
  for (std::size_t i = 0; i < lengths.size(); i += 1 + lengths.size() / most_intervals) {
    if (!(lengths[i] > 0 && lengths[i] <= longest)) continue;
    intervals.push_back(
        {stamps[i], stamps[i + 1], so3_log(poses[i].linear().transpose() * poses[i + 1].linear()) / lengths[i]});
  }
  return intervals;
}

}  // namespace

std::optional<ImuFit> fit_imu(const std::vector<ImuSample>& samples, const std::vector<double>& stamps,
                              const std::vector<Pose>& poses, const Pose& T_sensor_imu) {
  if (stamps.size() != poses.size())
    throw std::invalid_argument(fmt::format("there are {} stamps for {} poses", stamps.size(), poses.size()));
  for (std::size_t i = 1; i < samples.size(); ++i)
    require_option(samples[i].stamp > samples[i - 1].stamp, "a sample's stamp", samples[i].stamp,
                   "after the one before");
  ImuFit fit;
  fit.T_sensor_imu = made_rigid(T_sensor_imu, "T_sensor_imu");
  const std::vector<Interval> intervals = intervals_of(stamps, poses);
  if (intervals.size() < fewest_intervals || samples.size() < 2) return std::nullopt;
  const Eigen::Matrix3d given = fit.T_sensor_imu.linear();
  const GyroscopeFit search(samples, intervals, given);

  // Clocks are mostly near, and a motion that repeats itself would fit elsewhere too.
  double offset = search.best_offset(-0.5, 0.5, 0.02);
  if (search.unexplained_at(offset) > most_unexplained / 3) {
    const double middle = intervals[intervals.size() / 2].begin, span = samples.back().stamp - samples.front().stamp;
    const double far =
        search.best_offset(middle - samples.back().stamp, middle - samples.front().stamp, std::max(0.04, span / 1e5));
    if (search.unexplained_at(far) < clearly_less_unexplained * search.unexplained_at(offset)) offset = far;
  }
  const double least = search.unexplained_at(offset);
  if (!(least < most_unexplained)) return std::nullopt;
  if (std::abs(offset) > least_offset && least < clearly_less_unexplained * search.unexplained_at(0))
    fit.clock_offset = offset;

  const Agreement sum = search.agreement_at(offset);
  const Eigen::Matrix3d R = search.rotation_for(sum);
  const double scale = sum.scale_for(R);
  if (so3_log(given.transpose() * R).norm() > least_angle &&
      least < clearly_less_unexplained * sum.unexplained(given, scale))
    fit.T_sensor_imu.linear() = R;
  if (std::abs(scale - 1) > least_rescaling && least < clearly_less_unexplained * sum.unexplained(R, 1))
    fit.rate_scale = scale;
  fit.unexplained = least;
  return fit;
}

}  // namespace scanfactor
