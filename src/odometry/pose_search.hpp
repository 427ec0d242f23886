// The choice of a scan's pose among hypotheses. One descent from the prediction serves while it fits as well as usual
// and lands where it was expected. Otherwise more are tried, and compared two at a time: by their inliers, by the
// prior, and by the surfaces that can tell them apart, since the ground fits both.
#pragma once

#include <optional>

#include "odometry/guesses.hpp"
#include "odometry/map_matcher.hpp"
#include "odometry/motion_model.hpp"

namespace scanfactor {

/// How well the scans of late have matched. It depends on the scene and the sensor, so the next is measured against it.
class UsualMatch {
 public:
  void add(const MapMatch& match);
  /// Whether it is as good, so that no better need be looked for.
  bool is_met_by(const MapMatch& match) const;
  bool is_missed_widely_by(const MapMatch& match) const;
  /// Whether it is more likely right than the prediction. That asks less than a trusted verdict.
  bool admits(const MapMatch& match, bool is_predicted) const;
  /// Until it is known, as rough as can be.
  double roughness() const { return count_ > 0 ? roughness_ : 1; }

 private:
  double fit_ = 0, inliers_ = 0, roughness_ = 0;
  int count_ = 0;
};

class PoseSearch {
 public:
  /// It refers to all but the setting, and deskews `scan` to suit each hypothesis.
  PoseSearch(const VoxelMap& map, DeskewedScan& scan, MatchSetting setting, const MotionModel& motion,
             const UsualMatch& usual)
      : scan_(scan), matcher_(map, scan, std::move(setting)), motion_(motion), usual_(usual) {}

  /// From the prediction, and from more and more guesses while the result is in doubt.
  MapMatch from_prediction();
  /// There is no prediction to believe, so it searches this far at once.
  MapMatch within(const Uncertainty& uncertainty);

 private:
  void try_from(const Pose& start);
  void try_among(const std::vector<Pose>& guesses);
  /// The logarithm of the odds that `a` is right and not `b`.
  double log_odds(const MapMatch& a, const MapMatch& b) const;
  bool is_as_expected(const MapMatch& match) const;
  bool is_predicted(const MapMatch& match, double most_surprise) const;
  bool competes_with(const MapMatch& other, const MapMatch& best) const;
  bool is_admitted() const;
  MapMatch result();

  DeskewedScan& scan_;
  MapMatcher matcher_;
  const MotionModel& motion_;
  const UsualMatch& usual_;
  std::vector<MapMatch> hypotheses_;  ///< Distinct, and the best first.
  std::vector<Pose> visited_;         ///< Where descents have begun and ended.
};

}  // namespace scanfactor
