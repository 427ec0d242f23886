#include "odometry/deskewed_scan.hpp"

#include <limits>

#include "cloud/deskew.hpp"
#include "cloud/fields.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor {
namespace {

/// Time grows with these, and precision only with their root.
constexpr std::size_t fine_sample_size = 3072, coarse_sample_size = 1024;
/// Times that span more are corrupt, or not in seconds.
constexpr double longest_sweep_seconds = 10;
/// In spacings, at the ends of the sweep.
constexpr double skew_that_matters = 0.02;

}  // namespace

SweepTimes::SweepTimes(const Cloud& scan, std::optional<double> stamp) {
  double first = std::numeric_limits<double>::infinity(), last = -first;
  for (std::size_t i = 0; i < scan.times.size(); ++i) {
    // Drivers leave the time of a non-return at 0.
    if (!is_return(scan.points[i])) continue;
    if (!std::isfinite(scan.times[i])) return;
    first = std::min(first, scan.times[i]);
    last = std::max(last, scan.times[i]);
  }
  if (!(last > first) || last - first > longest_sweep_seconds) return;
  span = last - first;
  middle = first + span / 2;
  const auto is_near = [&](double time) { return std::abs(time - middle) <= std::max(span, usual_sweep_seconds); };
  // The first stamps of a recording that counts from 0 are near relative times too, so 0 is tried first.
  reported = is_near(0) ? 0 : stamp && is_near(*stamp) ? *stamp : first;
}

DeskewedScan::DeskewedScan(Cloud thinned, const SweepTimes& times, double spacing, const Vector6& velocity)
    : thinned_(std::move(thinned)),
      times_(times),
      spacing_(spacing),
      radius_(std::max(radius_of(thinned_, Eigen::Vector3d::Zero()), spacing)) {
  build(velocity);
}

bool DeskewedScan::adopt(const Vector6& velocity) {
  const Vector6 change = (velocity - velocity_) * times_.span / 2;
  if (radius_ * change.head<3>().norm() + change.tail<3>().norm() < skew_that_matters * spacing_) return false;
  build(velocity);
  return true;
}

std::optional<DeskewedScan> DeskewedScan::half(bool early) const {
  std::vector<std::uint32_t> points;
  for (std::uint32_t i = 0; i < thinned_.times.size(); ++i) {
    if ((thinned_.times[i] < times_.middle) == early) points.push_back(i);
  }
  if (points.size() < fewest_points) return std::nullopt;
  return DeskewedScan(selected(thinned_, points), times_, spacing_, velocity_);
}

void DeskewedScan::build(const Vector6& velocity) {
  velocity_ = velocity;
  Cloud cloud = thinned_;
  deskew(cloud, times_.middle, velocity);
  surface_ = std::make_shared<ScanData>(cloud, Eigen::Vector3d::Zero(), spacing_, ScanOptions().neighbors);
  parallel_for(2, [&](std::size_t level) {
    (level == 0 ? fine_sample_ : coarse_sample_) =
        std::make_shared<ScanData>(*surface_, level == 0 ? fine_sample_size : coarse_sample_size);
  });
}

Cloud placed_in_world(Cloud scan, const ScanPose& pose) {
  check_field_sizes(scan);
  if (pose.point_time) deskew(scan, *pose.point_time, pose.velocity);
  return transformed(std::move(scan), pose.T_world_sensor);
}

}  // namespace scanfactor
