// One side of a stretch of road, with its buildings, parked cars, trees and poles.
#pragma once

#include <functional>
#include <optional>

#include "simulation/random.hpp"
#include "simulation/world.hpp"

namespace scanfactor::simulation {

struct Frontage {
  std::function<Waypoint(double along)> centre_line;
  double begin, length;
  int side;  ///< 1 is left of the road, and -1 right.
};

/// `random` chooses the buildings, and all else too unless `for_the_rest` is given.
void build_lot(const Frontage& frontage, const Random& random, const std::optional<Random>& for_the_rest,
               std::vector<Solid>& solids);

/// The ground, as far as a sensor above this place can see.
inline Solid ground_around(const Eigen::Vector3d& place) {
  return {Shape::box, {place.x(), place.y(), -1}, {4 * sensor_range, 4 * sensor_range, 2}};
}

}  // namespace scanfactor::simulation
