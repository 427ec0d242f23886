#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// Points, in any unit of length. Every other field is either empty or has one entry for each point.
struct Cloud {
  std::vector<Eigen::Vector3d> points;
  std::vector<float> intensities;            ///< In the sensor's own range.
  std::vector<Eigen::Vector3f> colors;       ///< Red, green and blue, from 0 to 1.
  std::vector<double> times;                 ///< Seconds, absolute or from any instant.
  std::vector<std::uint16_t> rings;          ///< The laser that measured the point.
  std::vector<Eigen::Vector3f> normals;      ///< Unit length.
  std::vector<Eigen::Matrix3f> covariances;  ///< Positive definite.

  std::size_t size() const { return points.size(); }
  bool empty() const { return points.empty(); }
};

/// The cloud in another frame: points moved, normals and covariances turned.
Cloud transformed(Cloud cloud, const Pose& T_new_old);

}  // namespace scanfactor
