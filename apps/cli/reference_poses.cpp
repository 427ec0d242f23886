#include "cli/reference_poses.hpp"

#include <algorithm>

#include "scanfactor/evaluation.hpp"

namespace scanfactor::cli {

std::optional<ReferenceErrors> ReferencePoses::errors_of(const std::vector<ScanPose>& poses, World world) const {
  std::vector<Pose> found, truth, steps, true_steps;
  for (std::size_t i = 0; i < std::min(poses.size(), poses_.size()); ++i) {
    if (!poses_[i]) continue;
    found.push_back(poses[i].T_world_sensor);
    truth.push_back(*poses_[i]);
    if (i == 0 || !poses_[i - 1]) continue;  // No step leads across a gap.
    steps.push_back(in_file_(poses[i - 1].T_world_sensor).inverse() * in_file_(found.back()));
    true_steps.push_back(in_file_(*poses_[i - 1]).inverse() * in_file_(truth.back()));
  }
  if (found.empty()) return std::nullopt;
  ReferenceErrors errors = {0, absolute_error(steps, true_steps),
                            world == World::own ? aligned_with(found, truth) : truth};
  std::transform(found.begin(), found.end(), found.begin(), in_file_);
  std::transform(truth.begin(), truth.end(), truth.begin(), in_file_);
  errors.ate = absolute_error(world == World::own ? aligned_with(truth, found) : found, truth).translation;
  return errors;
}

}  // namespace scanfactor::cli
