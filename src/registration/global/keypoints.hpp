// What the search takes of keypoints beyond scanfactor/keypoints.hpp.
#pragma once

#include "scan/scan_data.hpp"
#include "scanfactor/keypoints.hpp"

namespace scanfactor {

/// describe_keypoints() at a given spacing, with the points counted from the scan's origin.
Keypoints keypoints_of(const ScanData& scan, double spacing);

std::size_t count_inliers(const std::vector<PointMatch>& matches, const Pose& T_target_source, double tolerance);

/// The best supported first, without those that lie close to a better one.
std::vector<PoseHypothesis> best_distinct(std::vector<PoseHypothesis> poses, double radius, double tolerance);

/// Rough poses, and the matches that they came from.
struct Proposal {
  std::vector<PoseHypothesis> poses;
  std::vector<PointMatch> matches;
  double tolerance = 0;
};

/// Matching and estimating in one. A target of any size is taken part by part, so time grows only as it does. Each
/// part gives at most `most_matches`.
Proposal propose_poses(const Keypoints& target, const Keypoints& source, double spacing, std::size_t most_matches,
                       bool upright);

}  // namespace scanfactor
