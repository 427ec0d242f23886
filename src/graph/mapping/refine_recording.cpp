#include "graph/mapping/refine_recording.hpp"

#include <fmt/core.h>

#include <utility>

#include "cloud/deskew.hpp"
#include "common/progress.hpp"
#include "common/se3.hpp"
#include "graph/mapping/centered_scan.hpp"
#include "graph/mapping/doubts.hpp"
#include "graph/mapping/refine_run.hpp"
#include "graph/mapping/submap_graph.hpp"
#include "odometry/scene_scale.hpp"
#include "registration/local/evaluator.hpp"

namespace scanfactor {
namespace {

/// A run shares its first scan with the one before. Longer ones have fewer such seams, and hold more scans in memory.
constexpr std::size_t scans_in_a_run = 32, most_scans_left = 4;
/// The deviation of a step that pairs have tied, in spacings at the scan's radius. The pairs' own covariances would
/// leave a corridor free, where the initial poses are to hold.
constexpr double step_deviation = 0.03;
/// That of one which only the initial poses give.
constexpr double guess_deviation = 1;

OdometryOptions scale_options(const RefineOptions& options) {
  OdometryOptions wanted;
  if (options.scan.voxel_size > 0) wanted.voxel_size = options.scan.voxel_size;
  return wanted;
}

class RecordingRefinement {
 public:
  RecordingRefinement(const ReadScan& read, const std::vector<Pose>& initial, const RefineOptions& options)
      : read_(read),
        initial_(initial),
        options_(options),
        free_axes_(options.lock),
        scale_(scale_options(options), default_tuning),
        graph_(LoopGraph::Guesses::rough) {
    for (std::size_t i = 0; i < initial_.size(); ++i)
      initial_[i] = made_rigid(initial[i], fmt::format("initial pose {}", i));
    graph_.set_free_axes(free_axes_);
  }

  Refinement run() {
    Cloud shared = read_checked(0);
    result_.poses = {initial_[0]};
    pass_on(shared, Hold::by_pairs);
    while (result_.poses.size() < initial_.size()) shared = refine_next_run(std::move(shared));
    const std::vector<PairVerdict> placed = uses_submaps() ? take_out_drift() : std::vector<PairVerdict>();
    Pieces pieces(initial_.size());
    for (const PairVerdict& pair : result_.pairs) {
      if (pair.trusted()) pieces.tie(pair.target, pair.source);
    }
    tie_held_scans(pieces);
    result_.pieces = pieces.list();
    add_contradictions(result_.pairs, contradicting_fraction, result_);
    add_contradictions(placed, doubtful_fraction, result_);
    return std::move(result_);
  }

 private:
  /// What holds a scan to those before it.
  enum class Hold { by_pairs, in_new_piece, none };

  /// A window forbids pairs that lie far apart in the recording.
  bool uses_submaps() const { return options_.window == 0; }

  /// Errors name the scan by its place in the recording, which a run does not know.
  Cloud read_checked(std::size_t index) const {
    Cloud scan = read_(index);
    const std::string name = fmt::format("scan {}", index);
    require_returns(scan, name);
    if (index > 0 && family_of(options_.cost.method) == MethodFamily::continuous_time) require_times(scan, name);
    return scan;
  }

  /// Returns its last scan, deskewed.
  Cloud refine_next_run(Cloud shared) {
    const std::size_t first = result_.poses.size() - 1, count = std::min(scans_in_a_run, initial_.size() - first);
    report_progress("refining scans", first, initial_.size());
    const Pose T_found_initial = made_rigid(result_.poses[first] * initial_[first].inverse());
    std::vector<Cloud> scans(count);
    std::vector<Pose> start(count);
    for (std::size_t i = 0; i < count; ++i) {
      scans[i] = i == 0 ? std::exchange(shared, {}) : read_checked(first + i);
      start[i] = free_axes_.nearest(initial_[first + i], T_found_initial * initial_[first + i]);
    }
    RefineOptions options = options_;
    if (options_.solver.on_iteration) {
      options.solver.on_iteration = [&](Iteration iteration) {
        iteration.counts = iteration.counts + result_.counts;
        options_.solver.on_iteration(iteration);
      };
    }
    // The scale of a lone pair is too coarse for sparse scans that are to make a sharp map.
    if (!options.scan.voxel_size) options.scan.voxel_size = scale_.voxel_size();
    Refinement run = refine_run(scans, start, options);
    Pieces tied(count);
    for (const PairVerdict& pair : run.pairs) {
      if (!is_bad(pair)) tied.tie(pair.target, pair.source);
    }
    std::vector<std::size_t> members(count);
    for (std::size_t i = 0; i < count; ++i) ++members[tied.first_of(i)];
    // The next run hangs on the last scan of this one, so a few bad ones at the end are left to it.
    std::size_t kept = count;
    while (first + count < initial_.size() && kept + most_scans_left > count && members[tied.first_of(kept - 1)] == 1)
      --kept;
    for (const PairVerdict& pair : run.pairs) {
      if (pair.source < kept) result_.pairs.push_back({pair, first + pair.target, first + pair.source});
    }
    std::size_t piece = 0;
    for (std::size_t i = 1; i < kept; ++i) {
      result_.poses.push_back(run.poses[i]);
      if (!run.T_begin_end.empty()) {
        result_.T_begin_end.resize(first + i, Pose::Identity());
        scans[i] =
            deskewed(std::move(scans[i]), Pose::Identity(), result_.T_begin_end.emplace_back(run.T_begin_end[i]));
      }
      const std::size_t own = tied.first_of(i);
      pass_on(scans[i], members[own] == 1                  ? Hold::none
                        : std::exchange(piece, own) == own ? Hold::by_pairs
                                                           : Hold::in_new_piece);
    }
    result_.counts = result_.counts + run.counts;
    result_.tolerance = std::max(result_.tolerance, run.tolerance);
    result_.scale = run.scale;
    return std::move(scans[kept - 1]);
  }

  void pass_on(const Cloud& scan, Hold hold) {
    scale_.follow(scan);
    if (!uses_submaps()) return;
    const double spacing = scale_.voxel_size();
    const CenteredScan thin(scan, spacing);
    const double radius = thin.radius;
    const double deviation = (hold == Hold::in_new_piece ? guess_deviation : step_deviation) * spacing;
    const Pose pose = result_.poses.back() * thin.T_cloud_points;
    centers_.emplace_back(thin.T_cloud_points.translation());
    segment_ += hold == Hold::in_new_piece ? 1 : 0;
    const SubmapGraph::Step step = {pose, isotropic(deviation / radius, deviation), segment_};
    if (hold == Hold::none) return graph_.add(step, std::nullopt);
    graph_.add(step, {{thin.points, pose, spacing, radius, thin.T_cloud_points.translation().isZero(0)}});
  }

  /// A few weak scans between two of one piece keep their initial steps, and belong to it.
  void tie_held_scans(Pieces& pieces) const {
    std::vector<bool> fits(initial_.size());
    for (const PairVerdict& pair : result_.pairs) fits[pair.source] = fits[pair.source] || !is_bad(pair);
    for (std::size_t before = 0; before < initial_.size(); ++before) {
      std::size_t after = before + 1;
      const auto is_apart = [&] {
        return after < initial_.size() && pieces.first_of(after) != pieces.first_of(before);
      };
      while (is_apart() && fits[after] && after <= before + longest_held_stretch) ++after;
      for (std::size_t scan = before + 1; scan < after && after < initial_.size() && !is_apart(); ++scan)
        pieces.tie(before, scan);
    }
  }

  /// Gives the pairs of submaps as they then lie.
  std::vector<PairVerdict> take_out_drift() {
    const SubmapGraph::Result map = graph_.finish();
    result_.pairs.insert(result_.pairs.end(), map.matched.begin(), map.matched.end());
    for (std::size_t i = 0; i < initial_.size(); ++i)
      result_.poses[i] = free_axes_.nearest(initial_[i], map.poses[i] * translation_by(-centers_[i]));
    return map.placed;
  }

  const ReadScan& read_;
  std::vector<Pose> initial_;
  const RefineOptions& options_;
  FreeAxes free_axes_;
  SceneScale scale_;
  SubmapGraph graph_;
  std::vector<Eigen::Vector3d> centers_;  ///< Where the graph's pose of each scan is, in the scan's own frame.
  int segment_ = 0;
  Refinement result_;
};

}  // namespace

Refinement refine_recording(const ReadScan& read, const std::vector<Pose>& initial, const RefineOptions& options) {
  return RecordingRefinement(read, initial, options).run();
}

}  // namespace scanfactor
