// Many scans registered at once, in one graph of matching factors between all that overlap. Errors are then shared out
// among the pairs, where a chain of align() calls would add them up.
//
//     const Refinement result = refine(scans, rough_poses);
#pragma once

#include <functional>
#include <vector>

#include "scanfactor/align.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor {

enum class Optimizer {
  lm,     ///< Levenberg-Marquardt over all poses at once.
  isam2,  ///< iSAM2, one scan at a time.
};

template <>
Words<Optimizer> words_for();

struct RefineOptions : RegistrationOptions {
  Optimizer optimizer = Optimizer::lm;
  /// Each scan is matched with at most this many before it; 0 sets no limit.
  int window = 0;
  /// Two scans are matched if this share of either lies near the other at their initial poses.
  double min_overlap = 0.3;
  /// These coordinates of each `T_world_scan` keep their initial value.
  LockedAxes lock = {};
};

/// The covariance and weak directions are those of `T_target_source`, from this pair alone.
struct PairVerdict : Verdict {
  std::size_t target = 0;
  std::size_t source = 0;
};

/// A place at which a map may be wrong.
struct Doubt {
  enum class Cause {
    contradiction,  ///< Around the two scans, the map has points where the sensor saw empty space.
    lookalike,      ///< The two scans show one place that has changed, or two that look alike. They were not tied.
    loose,          ///< The scans from the first to the second leave a direction open, and nothing else holds them.
  };

  Cause cause = Cause::contradiction;
  std::size_t first = 0, second = 0;
};

template <>
Words<Doubt::Cause> words_for();

struct Refinement {
  std::vector<Pose> poses;
  /// Every pair that was matched. Those with a poor fit or no overlap were then left out of the graph.
  std::vector<PairVerdict> pairs;
  /// The groups of scans that trusted pairs tie together. How one group lies to another is not known.
  std::vector<std::vector<std::size_t>> pieces;
  Counts counts;
  Scale scale;
  /// The continuous-time methods give each scan's motion from its first instant, which its pose is for, to its last.
  /// The first scan is taken as it is, and so is one that fits the scan before it badly.
  std::vector<Pose> T_begin_end = {};
  /// SolverOptions::tolerance, as far as the last descent loosened it. iSAM2 has a fixed one of its own.
  double tolerance = 0;
  std::vector<Doubt> doubts = {};

  bool trusted() const { return pieces.size() == 1 && doubts.empty(); }
};

/// Improves the poses `T_world_scan` of overlapping scans. The first keeps its initial pose, as does the first of any
/// group that nothing ties to it. Of more than 50 scans each is matched with four others, and submaps tie the rest, so
/// time grows only as their number; such a group then keeps its initial step from the scan before it. Throws as align()
/// does.
Refinement refine(const std::vector<Cloud>& scans, const std::vector<Pose>& initial, const RefineOptions& options = {});

/// The same for scans that are prepared, as align() takes them. It is a template only so that `refine({}, ...)` still
/// means clouds.
template <class = void>
Refinement refine(const std::vector<Scan>& scans, const std::vector<Pose>& initial, const RefineOptions& options = {});
template <>
Refinement refine<void>(const std::vector<Scan>& scans, const std::vector<Pose>& initial, const RefineOptions& options);

/// Gives the scan with this index. It is called from one thread at a time, and may be asked for a scan again.
using ReadScan = std::function<Cloud(std::size_t index)>;

/// The same for a recording that does not fit in memory: there is a scan for each initial pose, read when it is needed.
template <class = void>
Refinement refine(const ReadScan& read, const std::vector<Pose>& initial, const RefineOptions& options = {});
template <>
Refinement refine<void>(const ReadScan& read, const std::vector<Pose>& initial, const RefineOptions& options);

/// LiDAR bundle adjustment, as a last step: it moves all scans so that the planes which they share grow thin. The poses
/// must be good to a fraction of a voxel, and the first stays. A scan that is to be left out may be an empty cloud.
/// Of the options it takes `scan.voxel_size`, `lock` and `threads`, and throws as refine() does.
std::vector<Pose> adjust_scans(const ReadScan& read, std::vector<Pose> poses, const RefineOptions& options = {});

/// For scans in no order, each in a frame of its own. It finds pairs as align_globally() does, drops those that
/// disagree round a cycle, and refines. The first scan of each piece gets the identity. `upright` says that z is up in
/// all. It throws as align_globally() does, and for a `window` or a `lock`.
Refinement refine_globally(const std::vector<Cloud>& scans, const RefineOptions& options = {}, bool upright = false);

}  // namespace scanfactor
