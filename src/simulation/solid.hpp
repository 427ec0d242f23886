// The shapes that the simulated scenes are built of, and where a ray meets them.
#pragma once

#include <Eigen/Core>

namespace scanfactor::simulation {

enum class Shape { box, cylinder, ellipsoid };

struct Ray {
  Eigen::Vector3d origin;
  Eigen::Vector3d direction;  ///< Unit length.
};

/// An upright shape that fills a box of `size`, turned about the vertical by `yaw`.
class Solid {
 public:
  Solid(Shape shape, const Eigen::Vector3d& centre, const Eigen::Vector3d& size, double yaw = 0);

  /// How far the ray goes before it enters the solid; infinity if it never does.
  double distance_along(const Ray& ray) const;
  /// Whether any of it may lie ahead of `origin` along the unit vector `ahead`, in the plane with this unit normal.
  bool may_cross(const Eigen::Vector3d& origin, const Eigen::Vector3d& ahead, const Eigen::Vector3d& normal) const;

 private:
  Eigen::Vector3d in_own_axes(const Eigen::Vector3d& vector) const;
  double extent_along(const Eigen::Vector3d& direction) const;

  Shape shape_;
  Eigen::Vector3d centre_;
  Eigen::Vector3d half_size_;
  double cosine_;
  double sine_;
};

}  // namespace scanfactor::simulation
