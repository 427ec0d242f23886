// Starts for a search round a pose that may be wrong, as far apart as one descent through the coarse levels can bridge.
#pragma once

#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// How far a guess may be off.
struct Uncertainty {
  double radius = 0;
  double angle = 0;
};

/// `centre`, it turned about the sensor's z axis as far as `angle` each way, and it tilted.
std::vector<Pose> turned_guesses(const Pose& centre, double angle);
/// Those, the same headings at places across the radius, and `centre` lifted.
std::vector<Pose> scattered_guesses(const Pose& centre, const Uncertainty& uncertainty, double spacing);

}  // namespace scanfactor
