// What the space that the sensors saw through says about a pose. Surfaces that agree speak for it, but only empty space
// can speak against it: at a wrong pose, each scan has points where the other's rays passed.
#pragma once

#include <array>

#include "registration/quality/verdict.hpp"
#include "visibility/view.hpp"

namespace scanfactor {

// Limits on Verdict::free_space_fraction.

/// Traffic and parked cars stay under this at a right pose.
inline constexpr double contradicting_fraction = 0.25;
/// Over this, a pose needs other evidence: a cycle that closes, or surfaces that fit.
inline constexpr double doubtful_fraction = 0.05;
/// A place that has not changed stays under this, and other furniture in the same walls does not.
inline constexpr double suspect_fraction = 0.015;

/// A scan or a submap, and the views from which it was made. Both count from the scan's origin.
struct Viewed {
  const ScanData& scan;
  const std::vector<View>& views;
};

/// How many of each side's points the other saw empty, and how many it could test. Each counts as far as its normal is
/// clear, so snow and leaves count little.
struct FreeSpaceTally {
  std::array<double, 2> empty = {}, tested = {};

  FreeSpaceTally& operator+=(const FreeSpaceTally& other);
  /// As Verdict::free_space_fraction.
  double fraction() const;
};

FreeSpaceTally tally_free_space(const Viewed& target, const Viewed& source, const Pose& T_target_source);
/// By the views of this level.
FreeSpaceTally tally_free_space(const Pyramid& target, const Pyramid& source, const Pose& T_target_source, int level);

/// The source's points, but for those on a surface that the target could only have seen from behind, such as the other
/// face of a wall. The viewpoints are in the source's frame. Without any on one side, it is the source itself.
std::shared_ptr<const ScanData> seen_from_one_side(const std::shared_ptr<const ScanData>& source,
                                                   const std::vector<Eigen::Vector3d>& own_viewpoints,
                                                   const std::vector<Eigen::Vector3d>& targets_viewpoints);

/// Records the tally. A pose with too much in free space becomes a poor fit.
void apply_free_space(const FreeSpaceTally& tally, Verdict& verdict);

/// Whether the pose fits badly, with over `fraction` in free space.
inline bool contradicts(const Verdict& verdict, double fraction) {
  return is_bad(verdict) && verdict.free_space_fraction > fraction;
}

/// Whether a poor fit may be excused by points that the other scan could not have seen. The best of many poses may not.
enum class Unseen { excused, not_excused };

/// All that two scans' views say of a verdict: points in free space count against it, and opposite faces do not match.
void test_free_space(const Pyramid& target, const Pyramid& source, const Pose& T_target_source,
                     const FreeAxes& free_axes, Judgement& judgement, Unseen unseen = Unseen::excused);

}  // namespace scanfactor
