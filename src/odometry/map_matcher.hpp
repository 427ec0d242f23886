// Finding one scan in a local map: from a guess to the nearest pose that fits, and what the map says about that pose.
#pragma once

#include <vector>

#include "map/voxel_levels.hpp"
#include "odometry/deskewed_scan.hpp"
#include "odometry/pose_prior.hpp"
#include "registration/quality/verdict.hpp"
#include "scanfactor/solver.hpp"

namespace scanfactor {

/// How well a scan fits at some pose. Each is 0 if every point lies on the map's surfaces, and negative otherwise.
struct LogLikelihood {
  /// Each point counts for the area that it covers. This tells two poses of one scan apart best.
  double by_area = 0;
  /// Each point counts once. This varies less from scan to scan.
  double by_count = 0;
};

/// What the map says of one pose of a scan.
struct MapMatch {
  Judgement judgement;
  LogLikelihood log_likelihood;
  /// The root mean square distance of the inliers from the map's surfaces, in voxels.
  double roughness = 0;
  /// What the scan alone says. Its information allows for errors that points share.
  PoseMeasurement measurement;
  /// The sensor has just been there, so the pattern of its scan lines meets its own in the map.
  bool is_at_viewpoint = false;

  const Pose& pose() const { return measurement.T_world_sensor; }
};

/// A pose to descend from, under the prior of one of the belief's predictions.
struct Guess {
  std::size_t prediction;
  const PosePrior* prior;
  Pose T_world_sensor;
};

/// What a scan is matched under, beside the map.
struct MatchSetting {
  const Tuning* tuning;
  FreeAxes free_axes;
  Method method;
  double roughness;              ///< As in the matches so far.
  std::vector<Pose> viewpoints;  ///< The last few poses.
  double coarse_half_weight;     ///< MapCostOptions::half_weight, for the coarse levels.
};

class MapMatcher {
 public:
  /// In voxels. A pose within this of an earlier one is at its viewpoint.
  static constexpr double same_viewpoint = 0.5;

  /// It refers to the map and the scan.
  MapMatcher(const VoxelMap& map, const DeskewedScan& scan, MatchSetting setting)
      : map_(map), levels_(VoxelLevels::of(map)), scan_(scan), setting_(std::move(setting)) {}

  /// The level at which a descent begins. A scan spans too few voxels of a coarser one to be held by them.
  int coarsest_level() const;
  /// Through the coarse levels, to within a small part of a voxel.
  Guess approach(Guess guess, int coarsest) const;
  /// The same for many guesses. It gives the few that end best, away from `known` and not much worse.
  std::vector<Guess> best_approaches(const std::vector<Guess>& guesses, int coarsest, const Pose& known) const;
  /// At the finest level. No prior acts there, so that the result is a measurement by the scan alone.
  MapMatch settle(const Pose& start) const;
  MapMatch judged(const Pose& T_world_sensor, bool settled) const;

  /// How far the scan's points lie apart at two poses, in voxels.
  double distance(const Pose& a, const Pose& b) const;
  double voxel_size() const { return map_.voxel_size(); }
  const FreeAxes& free_axes() const { return setting_.free_axes; }
  const Tuning& tuning() const { return *setting_.tuning; }

 private:
  Solution descend(const Guess& start, int coarsest, int finest, const ScanData& sample) const;
  std::shared_ptr<const Cost> finest_cost() const;
  double log_likelihood_of(const Evidence& evidence) const;
  Matrix6 information_of(const Evidence& evidence, const VerdictLimits& limits, double roughness,
                         const Pose& T_world_sensor) const;
  bool cost_rises_along(const Vector6& direction, const Pose& T) const;

  const VoxelMap& map_;
  const VoxelLevels& levels_;
  const DeskewedScan& scan_;
  MatchSetting setting_;
};

}  // namespace scanfactor
