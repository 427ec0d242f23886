// How far a trajectory is from a reference: the absolute and the relative error of Sturm et al. (2012), which evo also
// gives, and the drift of the KITTI benchmark (Geiger, Lenz and Urtasun 2012).
//
//     const double ate = absolute_error(aligned_with(reference, poses), reference).translation;
//
// Pose i belongs to pose i of the reference; poses_of_scans() pairs them by their stamps. Each function throws
// std::invalid_argument if the counts differ.
#pragma once

#include <optional>
#include <vector>

#include "scanfactor/se3.hpp"

namespace scanfactor {

/// `poses`, moved as one rigid body so that their positions are as near to the reference's as can be.
std::vector<Pose> aligned_with(const std::vector<Pose>& reference, std::vector<Pose> poses);

/// ATE: the root mean square of the gaps between the poses as they are.
PoseGap absolute_error(const std::vector<Pose>& poses, const std::vector<Pose>& reference);

/// RPE: the root mean square of the gaps between the steps from each pose to the next.
PoseGap relative_error(const std::vector<Pose>& poses, const std::vector<Pose>& reference);

/// The mean error for each unit of length, over stretches of these lengths that start at every tenth pose. So a
/// `translation` of 0.01 is 1%. Empty if the reference is shorter than all of them.
std::optional<PoseGap> kitti_drift(const std::vector<Pose>& poses, const std::vector<Pose>& reference,
                                   const std::vector<double>& lengths = {100, 200, 300, 400, 500, 600, 700, 800});

struct TrajectoryError {
  PoseGap mean;
  PoseGap max;
};

/// Over every pose but the first, each taken relative to the first. It suits a few scans, which refine() anchors so.
TrajectoryError error_from_first_pose(const std::vector<Pose>& poses, const std::vector<Pose>& reference);

}  // namespace scanfactor
