#include "cloud/deskew.hpp"

#include <fmt/core.h>

#include "cloud/fields.hpp"
#include "common/median.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// Exp(t velocity) applied to a point, by its series: a turn of 30 degrees in half a sweep is right to 3 in 10,000.
Eigen::Vector3d carried(const Eigen::Vector3d& point, const Eigen::Vector3d& turn, const Eigen::Vector3d& shift) {
  const Eigen::Vector3d first = turn.cross(point) + shift;
  const Eigen::Vector3d second = turn.cross(first);
  const double squared = turn.squaredNorm();
  return point + first + (0.5 - squared / 24) * second + (1.0 / 6 - squared / 120) * turn.cross(second);
}

}  // namespace

void refuse_without_times(const std::string& name) {
  throw MissingField("the continuous-time methods need times, and " + name +
                     " has none; a file gives none if one is not finite");
}

void require_times(const Cloud& cloud, const std::string& name) {
  if (cloud.times.size() < cloud.size()) refuse_without_times(name);
  std::vector<double> sample;
  for (std::size_t i = 0; i < cloud.size(); i += 1 + cloud.size() / 1024) {
    if (std::isfinite(cloud.times[i]) && is_return(cloud.points[i])) sample.push_back(cloud.times[i]);
  }
  if (sample.empty()) return;
  const double whole = TimeSpan(cloud).seconds(), usual = quantile(sample, 0.98) - quantile(sample, 0.02);
  if (usual > 0 && whole > 10 * usual) {
    throw std::invalid_argument(
        fmt::format("{} has stray times: they span {:.3g} s, but nearly all lie within {:.3g} s", name, whole, usual));
  }
}

double sweep_duration(const Cloud& cloud) { return TimeSpan(cloud).seconds(); }

Cloud deskewed_over(const TimeSpan& span, Cloud cloud, const Pose& T_target_begin, const Pose& T_target_end) {
  const Vector6 twist = se3_log(T_target_begin.inverse() * T_target_end);
  parallel_for_blocks(cloud.size(), 4096, [&](std::size_t begin, std::size_t end) {
    Pose T = T_target_begin;
    for (std::size_t i = begin; i < end; ++i) {
      // The lasers of one firing share a time.
      if (i == begin || cloud.times[i] != cloud.times[i - 1])
        T = T_target_begin * se3_exp(span.share_at(cloud.times[i]) * twist);
      if (cloud.points[i].isZero(0)) continue;
      const Eigen::Matrix3f R = T.linear().cast<float>();
      cloud.points[i] = T * cloud.points[i];
      if (!cloud.normals.empty()) cloud.normals[i] = R * cloud.normals[i];
      if (!cloud.covariances.empty()) cloud.covariances[i] = R * cloud.covariances[i] * R.transpose();
    }
  });
  return cloud;
}

Cloud deskewed(Cloud cloud, const Pose& T_target_begin, const Pose& T_target_end) {
  check_field_sizes(cloud);
  require_times(cloud, "the cloud");
  const TimeSpan span(cloud);
  return deskewed_over(span, std::move(cloud), T_target_begin, T_target_end);
}

void deskew(Cloud& scan, double instant, const Vector6& velocity) {
  for (std::size_t i = 0; i < scan.times.size(); ++i) {
    const Vector6 motion = (scan.times[i] - instant) * velocity;
    scan.points[i] = carried(scan.points[i], motion.head<3>(), motion.tail<3>());
    if (scan.normals.empty() && scan.covariances.empty()) continue;
    const Eigen::Matrix3f R = so3_exp(motion.head<3>()).cast<float>();
    if (!scan.normals.empty()) scan.normals[i] = R * scan.normals[i];
    if (!scan.covariances.empty()) scan.covariances[i] = R * scan.covariances[i] * R.transpose();
  }
}

}  // namespace scanfactor
