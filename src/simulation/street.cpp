#include <cmath>
#include <cstdint>

#include "simulation/lot.hpp"

namespace scanfactor::simulation {
namespace {

constexpr double lot_length = 36;

/// The middle of the road. The wavelengths share no multiple, and the slope stays under 0.4.
Waypoint centre_line(double x) {
  const double y = 14 * (1 - std::cos(x / 61)) + 3.5 * (1 - std::cos(x / 23.7));
  const double slope = 14 / 61.0 * std::sin(x / 61) + 3.5 / 23.7 * std::sin(x / 23.7);
  return {{x, y, 0}, std::atan(slope)};
}

/// The car weaves a little in its lane and rides over slow bumps.
Waypoint street_path(double travelled) {
  Waypoint at = centre_line(travelled);
  at.position += Eigen::Vector3d(0, 0.5 * std::sin(travelled / 9), 1.8 + 0.04 * std::sin(travelled / 4.3));
  at.yaw += 0.5 / 9 * std::cos(travelled / 9);
  return at;
}

std::vector<Solid> street_solids(double travelled) {
  std::vector<Solid> solids = {ground_around(centre_line(travelled).position)};
  const auto here = static_cast<std::int64_t>(std::floor(travelled / lot_length));
  const auto reach = static_cast<std::int64_t>(sensor_range / lot_length) + 2;
  for (std::int64_t number = here - reach; number <= here + reach; ++number) {
    for (const int side : {-1, 1}) {
      build_lot({centre_line, (static_cast<double>(number) + 0.2 * side) * lot_length, lot_length, side},
                Random(static_cast<std::uint64_t>(number), side > 0 ? 1 : 2), std::nullopt, solids);
    }
  }
  return solids;
}

}  // namespace

World street_world() { return {2, street_path, street_solids}; }

}  // namespace scanfactor::simulation
