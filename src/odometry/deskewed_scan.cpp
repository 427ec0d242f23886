#include "odometry/deskewed_scan.hpp"

#include "cloud/deskew.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// Time grows with these, and precision only with their root.
constexpr std::size_t fine_sample_size = 3072, coarse_sample_size = 1024;
/// In spacings, at the ends of the sweep.
constexpr double skew_that_matters = 0.02;

}  // namespace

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
    if ((thinned_.times[i] < 0) == early) points.push_back(i);
  }
  if (points.size() < fewest_points) return std::nullopt;
  return DeskewedScan(selected(thinned_, points), times_, spacing_, velocity_);
}

void DeskewedScan::build(const Vector6& velocity) {
  velocity_ = velocity;
  Cloud cloud = thinned_;
  deskew(cloud, 0, velocity);
  surface_ = std::make_shared<ScanData>(cloud, Eigen::Vector3d::Zero(), spacing_, ScanOptions().neighbors);
  parallel_for(2, [&](std::size_t level) {
    (level == 0 ? fine_sample_ : coarse_sample_) =
        std::make_shared<ScanData>(*surface_, level == 0 ? fine_sample_size : coarse_sample_size);
  });
}

}  // namespace scanfactor
