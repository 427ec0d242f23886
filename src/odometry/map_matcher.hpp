// Finding one scan in a local map: from a guess to the nearest pose that fits, and what the map says about that pose.
//
// Much in a scan travels with the sensor: the pattern of its lines, the false normals that they give where they are far
// apart, vehicles that keep pace. All that fits best where the sensor has just been, so a pose there is held to a
// higher standard than one elsewhere.
#pragma once

#include <vector>

#include "map/voxel_levels.hpp"
#include "odometry/deskewed_scan.hpp"
#include "odometry/pose_prior.hpp"
#include "registration/quality/verdict.hpp"
#include "scanfactor/solver.hpp"

namespace scanfactor {

/// In spacings, as MapMatch::information takes it. It is several times the noise, since neighbours err alike.
inline constexpr double point_deviation = 0.1;

/// One hypothesis for a scan's pose.
struct MapMatch {
  Pose T_world_sensor = Pose::Identity();
  Judgement judgement;
  /// The fit of all points, the sparse ones too. Unlike the verdict's, it can be compared from scan to scan.
  double fit = 0;
  /// The root mean square distance of the inliers from the map's surfaces, in spacings.
  double roughness = 0;
  /// What speaks for this pose against another.
  Evidence evidence;
  /// The inverse covariance that the map alone gives the pose. It allows for errors that points share.
  Matrix6 information = Matrix6::Zero();
  /// What a second pose that fits as well adds to the covariance.
  Matrix6 ambiguity = Matrix6::Zero();
  /// It is where the sensor has just been.
  bool is_at_viewpoint = false;
  /// Along some direction nothing but the scan's own pattern has placed it.
  bool is_blind = false;
  /// The search would rather take it than the prediction.
  bool is_believed = false;
  /// It fits so much worse than the scans of late that the sensor may be somewhere else.
  bool is_suspect = false;
};

/// What a scan is matched under, beside the map.
struct MatchSetting {
  PosePrior prior;
  FreeAxes free_axes;
  Method method;
  double roughness;              ///< As in the matches so far.
  std::vector<Pose> viewpoints;  ///< The last few poses, the latest last. There is at least one.
};

class MapMatcher {
 public:
  /// It refers to the map and the scan.
  MapMatcher(const VoxelMap& map, const DeskewedScan& scan, MatchSetting setting)
      : map_(map), levels_(VoxelLevels::of(map)), scan_(scan), setting_(std::move(setting)) {}

  /// Through the coarse levels, to within a small part of a spacing.
  Pose approach(const Pose& guess) const;
  /// The distinct approaches that end best, of those from each guess.
  std::vector<Pose> best_approaches(const std::vector<Pose>& guesses, std::size_t count) const;
  /// At the finest level, with the match and the prior weighed by their information.
  MapMatch settle(const Pose& start) const;
  MapMatch judged(const Pose& T_world_sensor, bool settled) const;
  /// The evidence of all points, each by the area that it covers.
  Evidence evidence_by_area(const Pose& T_world_sensor) const;

  /// How far the scan's points lie apart at two poses, in spacings.
  double distance(const Pose& a, const Pose& b) const;
  /// Whether the sensor has stayed in its place, though it may have turned.
  bool is_standstill(const Pose& T_world_sensor) const;
  /// The same for any of the last few places.
  bool is_where_it_has_been(const Pose& T_world_sensor) const;
  const PosePrior& prior() const { return setting_.prior; }
  double spacing() const { return map_.voxel_size(); }

 private:
  Solution descend(const Pose& start, int coarsest, int finest, const RangeWeights& weights = {}) const;
  std::shared_ptr<const Cost> finest_cost() const;
  bool cost_rises_along(const Vector6& direction, const Pose& T) const;

  const VoxelMap& map_;
  const VoxelLevels& levels_;
  const DeskewedScan& scan_;
  MatchSetting setting_;
};

}  // namespace scanfactor
