// Finding one scan in a local map.
#pragma once

#include <vector>

#include "map/voxel_levels.hpp"
#include "odometry/deskewed_scan.hpp"
#include "registration/quality/verdict.hpp"
#include "scanfactor/solver.hpp"

namespace scanfactor {

struct MapMatch {
  Pose T_world_sensor = Pose::Identity();
  Judgement judgement;

  /// Ranks the matches of one scan.
  double merit() const { return judgement.verdict.fit * judgement.verdict.inlier_fraction; }
};

/// How far a guess may be off.
struct Uncertainty {
  double radius = 0;
  double angle = 0;
};

class MapMatcher {
 public:
  MapMatcher(const VoxelMap& map, const DeskewedScan& sweep) : map_(VoxelLevels::of(map)), sweep_(sweep) {}

  /// Through the coarse levels, to within a small part of a spacing.
  Pose approach(const Pose& guess) const;
  /// The approach that ends best, of those from each guess.
  Pose best_approach(const std::vector<Pose>& guesses) const;
  /// At the finest level. Along directions that the map cannot see, the pose stays at `expected`.
  MapMatch settle(const Pose& start, const Pose& expected) const;
  Judgement judged(const Pose& T_world_sensor, bool settled) const;

 private:
  Solution descend(const Pose& start, int coarsest, int finest) const;

  const VoxelLevels& map_;
  const DeskewedScan& sweep_;
};

/// `centre` turned about the sensor's z axis in steps that an approach can bridge, as far as `angle` each way.
std::vector<Pose> turned_guesses(const Pose& centre, double angle);
/// Those, at places across the radius, and `centre` tilted and lifted.
std::vector<Pose> scattered_guesses(const Pose& centre, const Uncertainty& uncertainty, double spacing);

}  // namespace scanfactor
