// A point cloud as plain arrays, and what is done to one before matching: moving, deskewing, thinning, fitting normals.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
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

/// A cloud lacks a field that the method needs, such as times or intensities.
class MissingField : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The cloud in another frame: points moved, normals and covariances turned.
Cloud transformed(Cloud cloud, const Pose& T_new_old);

/// The seconds from the first of its returns to the last; 0 if it has no times.
double sweep_duration(const Cloud& cloud);

/// The cloud in the target's frame, each point moved by the pose of its own time. A non-return stays at (0, 0, 0).
Cloud deskewed(Cloud cloud, const Pose& T_target_begin, const Pose& T_target_end);

/// One point for each occupied cube of side `size`: the mean of its points and their fields, with the first one's ring.
/// Points that are not finite are dropped.
Cloud voxel_filter(const Cloud& cloud, double size);

/// A unit normal for each point, fitted to its nearest `neighbors` and facing the cloud's origin. A point that is not
/// finite gets zeros. Thin a dense scan first, or a point's neighbours all lie on one scan line.
std::vector<Eigen::Vector3f> estimate_normals(const Cloud& cloud, int neighbors = 10);

/// GICP's covariance for each point: variance 0.001 along the estimated normal and 1 across it.
std::vector<Eigen::Matrix3f> estimate_covariances(const Cloud& cloud, int neighbors = 10);

}  // namespace scanfactor
