// A scan's points as maps take them: thinned, and counted from a place among them. That is the sensor, unless the cloud
// is in a world frame, whose origin may be thousands of kilometres away.
#pragma once

#include "cloud/misses.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/se3.hpp"

namespace scanfactor {

struct CenteredScan {
  CenteredScan(const Cloud& scan, double spacing) {
    constexpr double farthest_sensor = 10;  // In radii. One with a narrow view is a few from what it sees.
    const std::optional<Cloud> hits = without_misses(scan);
    Cloud thin = thinned(hits ? *hits : scan, spacing, {});
    const Eigen::Vector3d center = center_of(thin);
    radius = std::max(radius_of(thin, center), spacing);
    points = std::move(thin.points);
    if (center.norm() <= farthest_sensor * radius) return;
    T_cloud_points = translation_by(center);
    for (Eigen::Vector3d& point : points) point -= center;
  }

  std::vector<Eigen::Vector3d> points;
  Pose T_cloud_points = Pose::Identity();
  double radius = 0;  ///< The median distance of the points from their middle.
};

}  // namespace scanfactor
