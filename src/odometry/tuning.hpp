// The numbers of odometry that were chosen by trial, each with what it trades. benchmarks/tuning halves and doubles
// each. Lengths are in voxels and angles in degrees unless a unit is given, and odds are natural logarithms.
#pragma once

namespace scanfactor {

struct Tuning {
  // The motion.

  /// The deviation of the first step. More finds a faster start, and gives a wrong pose more chances.
  double first_rotation = 10, first_translation = 4;
  /// The least deviation of any step. More lets a smooth ride change abruptly, and steadies a weak scan less.
  double least_rotation = 0.2, least_translation = 0.03;
  /// Scans over which the errors of a prediction are averaged. More are steadier, and follow a change of gait later.
  double motion_memory = 10;
  /// The share of one axis's errors that is expected of the others. More is ready for a turn, and holds a car less.
  double axis_mixing = 0.2;
  /// The prior's degrees of freedom. More hold a weak scan better, and give way to a jolt less readily.
  double prior_tails = 4;
  /// For an IMU, wheels or keyframes' even steps, at most. More rides out weak scans, and drops a faulty source later.
  double sensor_odds = 8;
  /// Against a step that owes nothing to those before. More trusts the prediction, and loses the track at a knock.
  double jolt_odds = 20;
  /// For the stamps against the count of scans. More bridges gaps, and is misled by a clock that jumps.
  double clock_odds = 3;

  // The filter.

  /// A point's deviation, over the residuals' root mean square. More leans on the prediction, and less on the scan.
  double point_deviation = 0.8;
  /// A direction that a smaller share of the points faces counts less. More resists false normals, and slips sooner.
  double weak_share = 0.05;
  /// With an IMU, so many scans count as one. More lets it smooth their errors, and lets its own through.
  double correlated_scans = 2.5;
  /// The map's tilt in radians, for each root of a metre. More levels it sooner, and lets a bias tilt it.
  double map_walk = 3e-4;
  /// In m/s. An unseen speed under this is taken for rest. More stops a bias from drifting, and misses a slow start.
  double rest_speed = 0.02;
  /// In metres. A scan that reaches no farther may be in a lift. More suits a goods lift, and loosens a small room.
  double cabin_reach = 3;
  /// A lift's acceleration, in m/s^2 over the root of a hertz. More follows a fast one, and lets one at rest creep.
  double lift_noise = 0.15;

  // The match.

  /// Points in the finest sample. Time is linear in this, and the error falls with its square root.
  double sample_size = 3072;
  /// The prior's weight at the coarse levels. More keeps them from sliding along a corridor, and from finding a jolt.
  double prior_weight = 5;
  /// The root mean square residual at which a sensor counts as rough. More gives more sensors the tight kernel.
  double rough_residual = 0.11;
  /// The kernel's scale for a clean and for a rough sensor. More takes in more noisy points, and more wrong ones.
  double tight_kernel = 0.1, loose_kernel = 0.3;
  /// A near point's weight, for a rough sensor. More is less noisy, and lets the road's scan lines pull.
  double near_weight = 0.6;
  /// A voxel of so many points counts half, for a rough sensor. More holds to the older map, and heeds far points less.
  double half_weight = 0.4;
  /// The weight of a point without a clear normal, and that in a rough sensor's cost. More counts trees and posts,
  /// and lets the false normals of scan lines hold the sensor where it was.
  double sparse_weight = 0.2, rough_sparse_weight = 0.7;
  /// The cost must rise by this share along a direction that no normal fixes. More misses far posts; less is fooled.
  double least_rise = 0.022;

  // The score.

  /// Independent surfaces that face each direction. More trust the fit over the prior, and chance fits too.
  double surfaces = 16;
  /// The share of the points that is taken to agree by chance. More overlooks a lone door frame; less heeds noise.
  double chance_share = 0.003;
  /// The share of the points that a right pose is expected to fit at first. More searches the first scans longer.
  double first_share = 0.6;
  /// A pose that is less likely than this is no match. More keeps poor scans, and some wrong poses.
  double lost_odds = 32;
  /// Two poses that are nearer in score than this are both carried on. More is careful, and leaves gaps in the map.
  double clear_odds = 2;
  /// The search goes on where a right pose could score better by this. More is faster, and misses more.
  double search_odds = 8;

  // The search.

  /// The distance between guesses. More is faster, and may step over the right pose's basin.
  double guess_rotation = 20, guess_translation = 7;
  /// More reach farther after a gap, and make a scan that fits nowhere slower.
  double most_guesses = 128;
  /// The most scans in a row that carry two poses. More tell them apart better, while the map goes stale.
  double doubtful_scans = 3;
  /// In median ranges. Points beyond it do not travel with the sensor. More leaves out long lorries, and more scene.
  double far_field = 1.5;
  /// How much better the far field must fit elsewhere. More leaves a standstill later; less follows far traffic.
  double far_odds = 5;

  // The map.

  /// A scan is added once it has moved so far. More saves time, and leaves the map sparse.
  double keyframe_distance = 0.5;
  /// A scan of which less lies on the map is added at once. More shows an opened door sooner, and smears a standstill.
  double mapped_share = 0.7;
  /// Up to so many untrusted scans in a row stay out of the map. More double fewer floors, and map a doorway later.
  double weak_scans = 20;
  /// In an old map, a coarse voxel of so many points counts half. More falls in with an earlier lap sooner, and leaps
  /// to and fro between two.
  double settled_voxel = 30;
  /// The voxel size changes when the scene calls for this ratio. More changes it less often, and suits the scene less.
  double scale_slack = 2.5;
  /// A scan is thinned to at most this many times the size that it calls for. More is faster, and starves a doorway.
  double thinning_slack = 1.5;
  /// A voxel spans at least this at the median range. More suits a noisy sensor with a narrow view, and loses detail.
  double least_voxel_angle = 1;
  /// The voxel size is chosen for at least so many points in six voxels across. More is coarser for 2D lasers.
  double points_per_cell = 4.5;
};

inline constexpr Tuning default_tuning;

}  // namespace scanfactor
