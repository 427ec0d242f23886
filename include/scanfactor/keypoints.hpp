// The three steps from two clouds in any frames to rough poses between them. align_globally() in global.hpp runs them,
// refines the poses and judges them; use these to build a search of your own.
//
//     const Keypoints a = describe_keypoints(Scan(target, {1.0})), b = describe_keypoints(Scan(source, {1.0}));
//     for (const PoseHypothesis& guess : estimate_poses(match_keypoints(a, b), 1.5)) try_out(guess.T_target_source);
#pragma once

#include <array>
#include <vector>

#include "scanfactor/scan.hpp"

namespace scanfactor {

/// The shape of the surfaces around a point. It depends on no frame, viewpoint or unit of length, and is compared by
/// its Euclidean distance.
using Descriptor = std::array<float, 32>;

struct Keypoints {
  std::vector<Eigen::Vector3d> points;  ///< Those that follow each other lie close together.
  std::vector<Descriptor> descriptors;  ///< One for each point.
};

/// The scan's points but for those amid a plane, each described by its surroundings. Scans that are to be matched need
/// the same spacing, and one that leaves a few thousand points suits best.
Keypoints describe_keypoints(const Scan& scan);

struct PointMatch {
  Eigen::Vector3d target, source;
};

/// Each keypoint with the most alike of the other side, the surest first. Time grows with the product of their counts.
/// Throws std::invalid_argument if a side's counts of points and descriptors differ.
std::vector<PointMatch> match_keypoints(const Keypoints& target, const Keypoints& source);

struct PoseHypothesis {
  Pose T_target_source = Pose::Identity();
  std::size_t inliers = 0;  ///< The matches that it brings within the tolerance.
};

/// Distinct poses that groups of the matches agree on, the best supported first, even if 99% of the matches are wrong.
/// `tolerance` is how far apart the points of a right match may lie. With `upright`, poses turn only about z. Time and
/// memory grow with the square of the matches' number. Throws std::invalid_argument for a tolerance that is not above 0
/// or a point that is not finite.
std::vector<PoseHypothesis> estimate_poses(const std::vector<PointMatch>& matches, double tolerance,
                                           bool upright = false);

}  // namespace scanfactor
