#include "imu/sweep_path.hpp"

#include <algorithm>

#include "common/se3.hpp"

namespace scanfactor {

SweepPath path_through(double span, FunctionRef<Pose(double seconds)> pose_at) {
  // Between so many poses a chord is within 0.2 mm a metre of the arc, at 7 rad/s.
  constexpr int knots = 17;
  SweepPath path;
  for (int i = 0; i < knots && span > 0; ++i) {
    const double seconds = span * (i / (knots - 1.0) - 0.5);
    path.emplace_back(seconds, pose_at(seconds));
  }
  return path;
}

SweepPath path_at(const Vector6& twist, double span) {
  return path_through(span, [&](double seconds) { return se3_exp(seconds * twist); });
}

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
