#include "graph/mapping/sweep_graph.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "cost/continuous_time/sweep_cost.hpp"
#include "cost/lidar/make_cost.hpp"
#include "graph/mapping/lock_cost.hpp"
#include "graph/mapping/pose_graph.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/sweep_alignment.hpp"

namespace scanfactor {
namespace {

/// Each takes as long as the finest level of a rigid refinement, and leaves a fraction of the targets' skew.
constexpr int rounds_of_deskewing = 3;

Schedule schedule_for(const std::vector<Cloud>& scans, RefineOptions options) {
  options.levels = 1;
  return Schedule::of(scans, options);
}

/// Poses are those of the pyramids' origins: first each sweep's begin, and then each one's end.
class SweepGraph {
 public:
  SweepGraph(const std::vector<Cloud>& scans, const std::vector<bool>& swept, const RefineOptions& options,
             const Refinement& rough)
      : swept_(swept),
        options_(options),
        schedule_(schedule_for(scans, options)),
        scans_(scans.size()),
        poses_(2 * scans.size()),
        fixed_(poses_.size()) {
    parallel_for(scans.size(), [&](std::size_t i) {
      scans_[i] = Pyramid(scans[i], schedule_.recipe(), fmt::format("scan {}", i));
      poses_[i] = rough.poses[i] * scans_[i].T_cloud_origin();
      poses_[end_of(i)] = rough.poses[i] * rough.T_begin_end[i] * scans_[i].T_cloud_origin();
    });
    initial_ = poses_;
    std::copy_if(rough.pairs.begin(), rough.pairs.end(), std::back_inserter(pairs_),
                 [](const PairVerdict& pair) { return pair.trusted(); });
    for (const std::vector<std::size_t>& piece : rough.pieces) fixed_[piece.front()] = true;
  }

  /// False if it did not settle.
  bool descend(Refinement& result) {
    const std::vector<Link> links = make_links();
    const std::vector<Pose> before = poses_;
    bool settled = true;
    CoarseToFine finest(schedule_.solver(), result.counts);
    const auto optimize = [&](const auto& optimizer) {
      finest.descend({0}, [&](int /*level*/, const SolverOptions& options) {
        const Descent descent = optimizer(options);
        result.tolerance = descent.tolerance;
        settled = settled && std::count(descent.settled.begin(), descent.settled.end(), false) == 0;
        return descent.counts;
      });
    };
    if (options_.optimizer == Optimizer::lm) {
      optimize([&](const SolverOptions& options) { return optimize_together(links, fixed_, options, poses_); });
    } else {
      IncrementalGraph graph(schedule_.spacing(0));
      for (std::size_t scan = 1; scan < scans_.size(); ++scan) {
        std::vector<Link> own;
        std::copy_if(links.begin(), links.end(), std::back_inserter(own),
                     [&](const Link& link) { return link.source == scan; });
        if (!own.empty()) optimize([&](const SolverOptions& options) { return graph.add(own, options, poses_); });
      }
    }
    result.counts = finest.counts();
    for (std::size_t i = 0; i < scans_.size(); ++i) {
      poses_[i] = free_axes_of(i).nearest(initial_[i], poses_[i]);
      const bool has_end =
          std::any_of(links.begin(), links.end(), [&](const Link& link) { return link.end == end_of(i); });
      if (!has_end) poses_[end_of(i)] = poses_[i] * before[i].inverse() * before[end_of(i)];
      const Pose T_origin_cloud = scans_[i].T_cloud_origin().inverse();
      result.poses[i] = poses_[i] * T_origin_cloud;
      if (swept_[i]) result.T_begin_end[i] = result.poses[i].inverse() * poses_[end_of(i)] * T_origin_cloud;
    }
    return settled;
  }

 private:
  std::size_t end_of(std::size_t scan) const { return scans_.size() + scan; }
  FreeAxes free_axes_of(std::size_t scan) const { return free_axes_at_origin(options_.lock, scans_[scan]); }

  std::shared_ptr<const ScanData> as_target(std::size_t scan) const {
    const std::shared_ptr<const ScanData>& raw = scans_[scan].level(0);
    if (!swept_[scan]) return raw;
    const Cloud straight = straightened(raw->cloud(), scans_[scan], {poses_[scan], poses_[end_of(scan)]});
    const auto target = std::make_shared<ScanData>(straight, raw->origin(), raw->spacing(), raw->neighbors());
    if (schedule_.recipe().keeps_every_point) target->mark_unthinned();
    return target;
  }

  std::vector<Link> make_links() const {
    std::vector<std::shared_ptr<const ScanData>> targets(scans_.size());
    parallel_for(targets.size(), [&](std::size_t i) { targets[i] = as_target(i); });
    std::vector<Link> links(pairs_.size());
    parallel_for(links.size(), [&](std::size_t i) {
      const std::size_t target = pairs_[i].target, source = pairs_[i].source;
      const std::shared_ptr<const ScanData>& sweep = scans_[source].level(0);
      Link& link = links[i];
      link = {target, source, nullptr, scans_[source].radius()};
      // A sweep needs the rigid cost only to size its lock.
      if (!swept_[source] || !free_axes_of(source).is_unlocked())
        link.cost =
            make_scan_cost(targets[target], sweep, schedule_.with_base_method().cost_options(0), Frames::origins);
      lock_source(link, free_axes_of(source), initial_[source], poses_[target].inverse() * poses_[source]);
      if (!swept_[source]) return;
      link.sweep_cost = make_sweep_cost(targets[target], sweep, schedule_.cost_options(0), Frames::origins);
      link.end = end_of(source);
    });
    return links;
  }

  const std::vector<bool>& swept_;
  const RefineOptions& options_;
  Schedule schedule_;
  std::vector<Pyramid> scans_;
  std::vector<Pose> initial_, poses_;
  std::vector<bool> fixed_;
  std::vector<PairVerdict> pairs_;
};

}  // namespace

bool refine_both_ends(const std::vector<Cloud>& scans, const std::vector<bool>& swept, const RefineOptions& options,
                      Refinement& rough) {
  SweepGraph graph(scans, swept, options, rough);
  bool settled = false;
  for (int round = 0; round < rounds_of_deskewing; ++round) settled = graph.descend(rough);
  return settled;
}

}  // namespace scanfactor
