// Scenes that the Simulator does not offer, for any beams along any path.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "scanfactor/cloud.hpp"
#include "simulation/solid.hpp"

namespace scanfactor::fixtures {

using Solids = std::vector<simulation::Solid>;

/// A spinning sensor. Its rings are evenly spread between two elevations, in degrees.
struct Beams {
  int rings = 32;
  double lowest = -25, highest = 15;
  int columns = 450;
  double range = 90;
  /// A beam that hits nothing gives a point at full range.
  bool stores_misses = false;
};

simulation::Solid box_between(const Eigen::Vector3d& low, const Eigen::Vector3d& high);

/// Level ground along x, with barns well to the side.
Solids country_road();
/// Lorries ahead of, behind and beside a car at `x`.
Solids convoy_at(double x);
/// 11 by 7 by 2.8 m about the origin, with cupboards.
Solids office();
/// Trunks and crowns every 3 m along x, in two rows that run out of sight.
Solids avenue();
/// Huts on both sides of a ring road of radius 25 m about the origin.
Solids ring_road();
/// Five walls about the origin, each with a screen before it at this angle, if one is given. The screens stand too far
/// from the walls to meet them in a match.
Solids yard_with_screens(std::optional<double> turn);

Solids operator+(Solids a, const Solids& b);

/// Taken in an instant, with 1 cm of noise.
Cloud cast(const Solids& solids, const Pose& T_world_sensor, std::uint64_t seed, const Beams& beams = {});

}  // namespace scanfactor::fixtures
