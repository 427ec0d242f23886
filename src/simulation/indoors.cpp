#include <cmath>

#include "common/se3.hpp"
#include "simulation/world.hpp"

namespace scanfactor::simulation {
namespace {

/// Floor, ceiling and four walls around an empty box that stands on z = 0.
std::vector<Solid> shell(double centre_x, const Eigen::Vector3d& size) {
  const Eigen::Vector3d centre(centre_x, 0, size.z() / 2);
  std::vector<Solid> solids;
  for (int axis = 0; axis < 3; ++axis) {
    const Eigen::Vector3d across = Eigen::Vector3d::Unit(axis);
    const Eigen::Vector3d slab = size + 2 * (Eigen::Vector3d::Ones() - across);
    for (const double side : {-1, 1}) solids.emplace_back(Shape::box, centre + side * size[axis] * across, slab);
  }
  return solids;
}

/// A circle whose centre wanders, so that no lap repeats another.
Waypoint room_path(double travelled) {
  constexpr double radius = 2;
  const double angle = travelled / radius;
  const double wander = 0.7 * std::sin(travelled / 7.3);
  return {{radius * std::sin(angle) + wander, -radius * std::cos(angle), 1.3}, angle};
}

std::vector<Solid> room_solids(double /*travelled*/) {
  std::vector<Solid> solids = shell(0.6, {13, 8.4, 2.8});
  const auto put = [&](Shape shape, const Eigen::Vector3d& foot, const Eigen::Vector3d& size, double yaw = 0) {
    solids.emplace_back(shape, foot + Eigen::Vector3d(0, 0, size.z() / 2), size, yaw);
  };
  put(Shape::box, {6.0, 3.2, 0}, {2.2, 2.0, 2.8});              // A corner walled off
  put(Shape::box, {-2.4, 0, 2.45}, {0.4, 8.4, 0.35});           // Ceiling beam
  put(Shape::cylinder, {3.9, -1.6, 0}, {0.5, 0.5, 2.8});        // Pillar
  put(Shape::box, {-5.6, 1.3, 0}, {0.6, 1.9, 2.1});             // Wardrobe
  put(Shape::box, {1.2, 4.0, 0}, {2.6, 0.4, 1.8});              // Bookcase
  put(Shape::box, {-1.7, 3.95, 1.3}, {1.2, 0.5, 0.7});          // Wall cupboard
  put(Shape::box, {-1.2, -3.6, 0}, {2.3, 0.9, 0.45});           // Sofa
  put(Shape::box, {-1.2, -4.05, 0}, {2.3, 0.3, 0.95});          // Its back
  put(Shape::box, {-4.5, -2.7, 0}, {1.7, 0.1, 1.7}, -0.8);      // Screen
  put(Shape::box, {2.7, -3.5, 0}, {0.9, 0.7, 1.2}, 0.35);       // Crate
  put(Shape::box, {6.7, -2.6, 0}, {0.8, 1.4, 1.5});             // Cabinet
  put(Shape::cylinder, {-4.2, 3.1, 0}, {0.45, 0.45, 0.9});      // Flower pot
  put(Shape::ellipsoid, {-4.2, 3.1, 0.8}, {1.1, 1.1, 1.3});     // Its plant
  put(Shape::box, {5.1, 0.3, 0.72}, {1.0, 1.8, 0.06}, 0.25);    // Table
  put(Shape::cylinder, {5.1, 0.3, 0}, {0.3, 0.3, 0.72});        // Its leg
  put(Shape::ellipsoid, {5.1, 0.6, 0.78}, {0.45, 0.45, 0.45});  // A globe on it
  return solids;
}

Waypoint corridor_path(double travelled) {
  return {{travelled, 0.2 * std::sin(travelled / 5), 1.3}, 0.04 * std::cos(travelled / 5)};
}

std::vector<Solid> corridor_solids(double travelled) { return shell(travelled, {4 * sensor_range, 3, 2.6}); }

Waypoint tunnel_path(double travelled) { return corridor_path(travelled + 4 * std::sin(travelled / 12)); }

std::vector<Solid> tunnel_solids(double travelled) {
  std::vector<Solid> solids = corridor_solids(travelled);
  const double station = 200 * std::round(travelled / 200);
  for (int i = 0; i < 8; ++i) {
    const double height = 1.4 + 0.8 * std::sin(2.1 * i);
    solids.emplace_back(Shape::box,
                        Eigen::Vector3d(station - 5 + 3.3 * i + std::sin(i), i % 2 == 0 ? 1.3 : -1.3, height / 2),
                        Eigen::Vector3d(0.8, 0.8, height));
  }
  return solids;
}

}  // namespace

World room_world() { return {0.2, room_path, room_solids}; }
World corridor_world() { return {0.5, corridor_path, corridor_solids}; }
World tunnel_world() { return {1, tunnel_path, tunnel_solids}; }

}  // namespace scanfactor::simulation
