// Registration with no initial pose. Keypoints propose poses, the local methods refine them, and the verdict chooses.
// docs/global.md is the manual.
//
//     const GlobalAlignment result = align_globally(target, source);
//     if (result.trusted()) use(result.T_target_source);
#pragma once

#include <optional>

#include "scanfactor/align.hpp"

namespace scanfactor {

/// `levels` is not used. Only roll and pitch can be locked, and only with `upright`: they are then 0.
struct GlobalOptions : AlignOptions {
  /// z is up in both clouds, to within a few degrees, so that only yaw and position are searched.
  bool upright = false;
};

/// The best of many poses fits by chance more often than one from a good start, so its verdict asks more.
struct GlobalAlignment : Alignment {
  /// If the status is `ambiguous`, the other pose that fits about as well.
  std::optional<Pose> T_alternative = {};
  /// The keypoint matches that agree with the pose.
  std::size_t support = 0;
};

/// Finds the pose that lays `source` on `target`, however they lie. The same input gives the same bits. It throws as
/// align() does, and for a continuous-time method.
GlobalAlignment align_globally(const Cloud& target, const Cloud& source, const GlobalOptions& options = {});

/// The same for scans that are prepared, as align() takes them.
GlobalAlignment align_globally(const Scan& target, const Scan& source, const GlobalOptions& options = {});

}  // namespace scanfactor
