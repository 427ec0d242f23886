// What a simulated scene gives the sensor: a path, and the solids along it.
#pragma once

#include <vector>

#include "simulation/solid.hpp"

namespace scanfactor::simulation {

inline constexpr double sensor_range = 80;
inline constexpr double sweeps_per_second = 10;
inline constexpr double sweep_seconds = 1 / sweeps_per_second;

struct Waypoint {
  Eigen::Vector3d position;
  double yaw = 0;
};

/// A scene and the path through it, both as functions of the metres travelled, so that nothing is stored.
struct World {
  double default_step;
  Waypoint (*path)(double travelled);
  /// At least the solids that the sensor can see from there.
  std::vector<Solid> (*solids_near)(double travelled);
};

World street_world();
World town_world();
World room_world();
World corridor_world();
World tunnel_world();

}  // namespace scanfactor::simulation
