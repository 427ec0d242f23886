// The pose between two clouds from a rough start, with a verdict on whether to trust it. It matches from coarse to fine
// and takes its lengths from the data, so it needs no tuning. docs/verdicts.md says how a pose is judged.
//
//     const Alignment result = align(target, source, guess);
//     if (result.trusted()) use(result.T_target_source, result.covariance);
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "scanfactor/features.hpp"
#include "scanfactor/methods.hpp"
#include "scanfactor/solver.hpp"

namespace scanfactor {

/// What all registration has in common. Lengths are those of the finest level, and double with each coarser one.
struct RegistrationOptions {
  ScanOptions scan;
  FeatureOptions features;  ///< For LOAM.
  CostOptions cost;
  SolverOptions solver;
  /// Scales from coarse to fine, 1 to 12. Default: until a few hundred points are left.
  std::optional<int> levels;
  /// 0 uses every core. The result is the same, bit for bit, at any count.
  int threads = 0;
  /// How many of the source's thinned points are matched at first; 0 matches them all. The sample grows while more
  /// points could change the verdict, or move the pose by more than its deviation. Default: a third, from 2048 to 4096;
  /// 8192 in refine().
  std::optional<int> sample_size = {};

  /// Throws std::invalid_argument, with the option's name, for one that is out of range.
  void validate() const;
};

struct AlignOptions : RegistrationOptions {
  LockedAxes lock;
};

enum class Status {
  converged,        ///< The only one to trust.
  degenerate,       ///< The surfaces agree, but leave some direction free.
  poor_fit,         ///< Too few surfaces agree, or too many lie in free space: the pose is probably wrong.
  no_overlap,       ///< The clouds hardly meet.
  iteration_limit,  ///< The surfaces agree, but the pose was still moving.
  ambiguous,        ///< A search with no initial pose found a second pose that fits about as well.
};

std::string_view to_string(Status status);

/// What the two clouds say about a pose, whichever method found it.
struct Verdict {
  Status status = Status::no_overlap;
  /// Of a step `T Exp(x)`. It is zero along locked axes, and as wide as the scene along weak directions.
  Matrix6 covariance = Matrix6::Zero();
  /// Unit steps that the overlap cannot see.
  std::vector<Vector6> weak_directions;
  /// The share of the thinned source that lies on the target's surface; the reverse if the source is a map of it.
  double inlier_fraction = 0;
  /// The share of agreement among the surfaces that fix the worst direction, from 0 to 1.
  double fit = 0;
  /// Among the points that the other cloud's sensor could test, the share that lies in space which it saw empty. It is
  /// 0 if neither cloud is one scan in its sensor's frame, and for odometry's scans.
  double free_space_fraction = 0;

  bool trusted() const { return status == Status::converged; }
};

/// The lengths that were used at the finest level, whether given or chosen from the data.
struct Scale {
  double voxel_size = 0;
  double max_distance = 0;
  double resolution = 0;
  double kernel_scale = 0;
  int levels = 0;
};

struct Alignment : Verdict {
  Pose T_target_source = Pose::Identity();
  Counts counts;
  Scale scale;
  /// The continuous-time methods give the pose at the source's last instant too. The one above is then at its first.
  std::optional<Pose> T_target_end = {};
  double tolerance = 0;  ///< SolverOptions::tolerance, as far as the finest level loosened it.
};

/// Finds the pose that lays `source` on `target`, from `initial`. Along weak directions it keeps its initial value.
/// Throws std::invalid_argument for an option out of range, a pose that is not rigid, or a cloud with no usable point.
Alignment align(const Cloud& target, const Cloud& source, const Pose& initial = Pose::Identity(),
                const AlignOptions& options = {});

/// The same for scans that are prepared, which spares thinning and indexing them again. `options.scan` and
/// `options.features` are not used, and default lengths follow the larger of the two spacings.
Alignment align(const Scan& target, const Scan& source, const Pose& initial = Pose::Identity(),
                const AlignOptions& options = {});

/// The verdict on a pose from anywhere, as align() would give it had it ended there. Locked axes count as known, and
/// intensities count if the method is one of colour. It throws as align() does.
Verdict judge(const Scan& target, const Scan& source, const Pose& T_target_source, const AlignOptions& options = {});

/// The share of the source's points that have a point of the target within `max_distance`, from 0 to 1. Unlike
/// Verdict::inlier_fraction it asks for no agreement of surfaces, so it suits rough poses. Default: 3 target spacings.
double overlap(const Scan& target, const Scan& source, const Pose& T_target_source,
               std::optional<double> max_distance = {});

}  // namespace scanfactor
