#include "imu/sweep_path.hpp"

#include <algorithm>

namespace scanfactor {

void deskew(Cloud& scan, const SweepPath& path) {
  const auto last = static_cast<double>(path.size() - 1);
  const double per_time = last / (path.back().first - path.front().first);
  for (std::size_t i = 0; i < scan.times.size(); ++i) {
    if (scan.points[i].isZero(0)) continue;
    const double place = std::clamp((scan.times[i] - path.front().first) * per_time, 0.0, last);
    const std::size_t knot = std::min(static_cast<std::size_t>(place), path.size() - 2);
    const double share = place - static_cast<double>(knot);
    // The knots lie so close that the chord between them serves for the arc.
    scan.points[i] =
        (1 - share) * (path[knot].second * scan.points[i]) + share * (path[knot + 1].second * scan.points[i]);
    if (scan.normals.empty() && scan.covariances.empty()) continue;
    const Eigen::Matrix3f R = path[knot + (share > 0.5 ? 1 : 0)].second.linear().cast<float>();
    if (!scan.normals.empty()) scan.normals[i] = R * scan.normals[i];
    if (!scan.covariances.empty()) scan.covariances[i] = R * scan.covariances[i] * R.transpose();
  }
}

}  // namespace scanfactor
