// An IMU's recent samples as a signal that can be read at any instant, with how far each stretch can be believed. That
// depends on the noise, which is measured here, on gaps, and on clipping.
#pragma once

#include <deque>
#include <vector>

#include "scanfactor/imu.hpp"
#include "scanfactor/inertial.hpp"

namespace scanfactor {

inline constexpr double standard_gravity = 9.80665;

/// The signal between two instants that have no sample between them.
struct ImuStep {
  double seconds;  ///< Negative on the way back in time.
  Eigen::Vector3d rate, force;
  double rate_variance, force_variance;  ///< Squared noise densities.
  bool is_clipped;
};

class ImuBuffer {
 public:
  explicit ImuBuffer(const ImuOptions& options) : options_(options) {}

  /// A repeated stamp replaces the earlier sample.
  void add(const ImuSample& sample);
  void forget_before(double stamp);

  bool has_had_samples() const { return !samples_.empty(); }
  double newest() const { return samples_.back().stamp; }
  /// Whether samples reach to both instants, but for a moment, and have no long gap between.
  bool covers(double from, double to) const;
  /// From one instant to another, which may be earlier. Beyond the samples the nearest one holds.
  std::vector<ImuStep> steps(double from, double to) const;

 private:
  /// The running variance of one sensor's samples about a straight line, and the largest value on any axis.
  struct Channel {
    void follow(const Eigen::Vector3d& before, const Eigen::Vector3d& now, const Eigen::Vector3d& after, double share);
    double variance = 0, peak = 0;
  };

  std::size_t first_after(double stamp) const;
  double longest_gap() const;
  double force_unit() const;
  ImuStep step_before(std::size_t next, double from, double to) const;

  ImuOptions options_;
  std::deque<ImuSample> samples_;
  Channel rates_, forces_;
  double interval_ = 0, mean_force_ = 0;  ///< Running means.
  double count_ = 0;
};

}  // namespace scanfactor
