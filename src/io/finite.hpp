// Whether many numbers are all finite, in vector lanes.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace scanfactor::io {

/// Times 0, only a number that is not finite gives other than 0.
inline bool are_finite(const double* values, std::size_t count) {
  return (0 * Eigen::Map<const Eigen::ArrayXd>(values, static_cast<Eigen::Index>(count))).sum() == 0;
}

inline bool are_finite(const std::vector<Eigen::Vector3d>& points) {
  return points.empty() || are_finite(points[0].data(), 3 * points.size());
}

}  // namespace scanfactor::io
