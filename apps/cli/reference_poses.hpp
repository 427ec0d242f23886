// A run's errors against the true poses that `--reference` gives.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "scanfactor/odometry.hpp"
#include "scanfactor/se3.hpp"

namespace scanfactor::cli {

/// Whether the world's frame is the run's own, so that the poses are laid on the reference before they are compared.
enum class World { own, given };

struct ReferenceErrors {
  double ate = 0;
  PoseGap rpe;
  std::vector<Pose> reference;  ///< The true poses that were compared, in the run's world.
};

class ReferencePoses {
 public:
  using InFile = std::function<Pose(const Pose&)>;

  ReferencePoses() = default;
  /// `poses` has an entry for each scan. Errors are taken in the frame of the pose files, which `in_file` leads to, so
  /// that other tools find the same.
  ReferencePoses(std::vector<std::optional<Pose>> poses, InFile in_file)
      : poses_(std::move(poses)), in_file_(std::move(in_file)) {}

  bool has_gap_at(std::size_t scan) const { return !poses_.empty() && !poses_[scan]; }
  /// For the poses of the first scans, or of all. Empty if the reference covers none of them.
  std::optional<ReferenceErrors> errors_of(const std::vector<ScanPose>& poses, World world) const;

 private:
  std::vector<std::optional<Pose>> poses_;
  InFile in_file_;
};

}  // namespace scanfactor::cli
