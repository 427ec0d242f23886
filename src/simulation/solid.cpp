#include "simulation/solid.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace scanfactor::simulation {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

/// The stretch of a ray that is inside every region it has been clipped to.
struct Stretch {
  double enter = -never;
  double leave = never;

  /// Clips to the slab from -1 to 1.
  void clip_to_slab(double origin, double direction) {
    const double per_unit = 1 / direction;
    const double first = (-1 - origin) * per_unit;
    const double second = (1 - origin) * per_unit;
    clip(std::min(first, second), std::max(first, second));
  }

  /// Clips to the unit disc or ball.
  template <class Vector>
  void clip_to_ball(const Vector& origin, const Vector& direction) {
    const double scale = direction.squaredNorm();
    const double nearest = -origin.dot(direction) / scale;
    const double squared_half_chord = nearest * nearest - (origin.squaredNorm() - 1) / scale;
    if (!(squared_half_chord >= 0)) return clip(never, -never);
    clip(nearest - std::sqrt(squared_half_chord), nearest + std::sqrt(squared_half_chord));
  }

  void clip(double from, double to) {
    enter = std::max(enter, from);
    leave = std::min(leave, to);
  }
};

}  // namespace

Solid::Solid(Shape shape, const Eigen::Vector3d& centre, const Eigen::Vector3d& size, double yaw)
    : shape_(shape), centre_(centre), half_size_(size / 2), cosine_(std::cos(yaw)), sine_(std::sin(yaw)) {}

double Solid::distance_along(const Ray& ray) const {
  const Eigen::Vector3d origin = in_own_axes(ray.origin - centre_).cwiseQuotient(half_size_);
  const Eigen::Vector3d direction = in_own_axes(ray.direction).cwiseQuotient(half_size_);
  Stretch inside;
  switch (shape_) {
    case Shape::box:
      for (int axis = 0; axis < 3; ++axis) inside.clip_to_slab(origin[axis], direction[axis]);
      break;
    case Shape::cylinder:
      inside.clip_to_ball(origin.head<2>(), direction.head<2>());
      inside.clip_to_slab(origin.z(), direction.z());
      break;
    case Shape::ellipsoid:
      inside.clip_to_ball(origin, direction);
      break;
  }
  if (0 < inside.enter && inside.enter <= inside.leave) return inside.enter;
  return never;
}

bool Solid::may_cross(const Eigen::Vector3d& origin, const Eigen::Vector3d& ahead,
                      const Eigen::Vector3d& normal) const {
  const Eigen::Vector3d offset = centre_ - origin;
  return std::abs(offset.dot(normal)) <= extent_along(normal) && offset.dot(ahead) >= -extent_along(ahead);
}

Eigen::Vector3d Solid::in_own_axes(const Eigen::Vector3d& vector) const {
  return {cosine_ * vector.x() + sine_ * vector.y(), cosine_ * vector.y() - sine_ * vector.x(), vector.z()};
}

double Solid::extent_along(const Eigen::Vector3d& direction) const {
  return in_own_axes(direction).cwiseAbs().dot(half_size_);
}

}  // namespace scanfactor::simulation
