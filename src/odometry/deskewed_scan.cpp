#include "odometry/deskewed_scan.hpp"

#include "cloud/deskew.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// Time grows with these, and precision only with their root.
constexpr std::size_t fine_sample_size = 3072, coarse_sample_size = 1024;
/// In spacings, at the ends of the sweep.
constexpr double skew_that_matters = 0.02;
/// A velocity from one step of the scans is far noisier than an IMU's, and overrules that only by this much.
constexpr double skew_that_overrules = 0.3;

}  // namespace

DeskewedScan::DeskewedScan(Cloud thinned, const SweepTimes& times, double spacing, const Vector6& velocity,
                           std::optional<Guide> guide)
    : thinned_(std::move(thinned)),
      times_(times),
      spacing_(spacing),
      radius_(std::max(radius_of(thinned_, Eigen::Vector3d::Zero()), spacing)),
      guide_(std::move(guide)) {
  build(velocity);
}

void DeskewedScan::follow(Guide guide) { build(guide_.emplace(std::move(guide)).velocity); }

double DeskewedScan::skew_between(const Vector6& a, const Vector6& b) const {
  const Vector6 change = (a - b) * times_.span / 2;
  return (radius_ * change.head<3>().norm() + change.tail<3>().norm()) / spacing_;
}

bool DeskewedScan::adopt(const Vector6& velocity) {
  const Vector6 wanted =
      guide_ && skew_between(velocity, guide_->velocity) < skew_that_overrules ? guide_->velocity : velocity;
  if (skew_between(wanted, velocity_) < skew_that_matters) return false;
  build(wanted);
  return true;
}

std::optional<DeskewedScan> DeskewedScan::half(bool early) const {
  std::vector<std::uint32_t> points;
  for (std::uint32_t i = 0; i < thinned_.times.size(); ++i) {
    if ((thinned_.times[i] < 0) == early) points.push_back(i);
  }
  if (points.size() < fewest_points) return std::nullopt;
  return DeskewedScan(selected(thinned_, points), times_, spacing_, velocity_, guide_);
}

void DeskewedScan::build(const Vector6& velocity) {
  velocity_ = velocity;
  Cloud cloud = thinned_;
  if (guide_) deskew(cloud, guide_->path);
  if (!guide_ || velocity != guide_->velocity) deskew(cloud, 0, velocity - expected_velocity(Vector6::Zero()));
  surface_ = std::make_shared<ScanData>(cloud, Eigen::Vector3d::Zero(), spacing_, ScanOptions().neighbors);
  surface_->normals();  // The map takes them all, and they are quickest to fit side by side.
  fine_sample_ = sample_of(surface_, fine_sample_size);
  coarse_sample_ = sample_of(surface_, coarse_sample_size);
}

}  // namespace scanfactor
