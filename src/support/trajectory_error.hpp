#pragma once

#include <algorithm>
#include <vector>

#include "support/se3.hpp"

namespace scanfactor {

struct TrajectoryError {
  PoseGap mean;
  PoseGap max;
};

/// Over every pose but the first, each taken relative to the first.
inline TrajectoryError error_of(const std::vector<Pose>& found, const std::vector<Pose>& truth) {
  TrajectoryError error;
  const auto count = static_cast<double>(found.size() - 1);
  for (std::size_t i = 1; i < found.size(); ++i) {
    const PoseGap gap = gap_between(found[0].inverse() * found[i], truth[0].inverse() * truth[i]);
    error.mean = {error.mean.translation + gap.translation / count, error.mean.rotation + gap.rotation / count};
    error.max = {std::max(error.max.translation, gap.translation), std::max(error.max.rotation, gap.rotation)};
  }
  return error;
}

/// `found`, moved as one rigid body so that its positions are as near to the truth's as can be.
std::vector<Pose> laid_on(const std::vector<Pose>& truth, std::vector<Pose> found);
/// ATE: the root mean square of the gaps between the poses as they are.
PoseGap absolute_error(const std::vector<Pose>& found, const std::vector<Pose>& truth);
/// RPE: the root mean square of the gaps between the steps from each pose to the next.
PoseGap relative_error(const std::vector<Pose>& found, const std::vector<Pose>& truth);

}  // namespace scanfactor
