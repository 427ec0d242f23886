// Prepared scans, costs, and the pose between two clouds.
#include "module.hpp"

namespace scanfactor::python {

namespace {

using SharedCost = const std::shared_ptr<const Cost>&;
using SharedSweepCost = const std::shared_ptr<const SweepCost>&;

void bind_scans(const Binder& binder) {
  using Self = const Scan&;
  binder.add_long("scan_of_cloud", {"cloud", "options"},
                  [](const Cloud& cloud, const ScanOptions& options) { return Scan(cloud, options); });
  binder.add("scan_of_features", {"cloud", "options"},
             [](const Features& features, const ScanOptions& options) { return Scan(features, options); });
  binder.add("Scan_size", {"self"}, [](Self self) { return self.size(); });
  binder.add("Scan_spacing", {"self"}, [](Self self) { return self.spacing(); });
  binder.add("Scan_points", {"self"}, [](Self self) { return self.points(); });
  binder.add_long("Scan_normals", {"self"}, [](Self self) { return self.normals(); });
  binder.add_long("Scan_covariances", {"self"}, [](Self self) { return self.covariances(); });
  binder.add("Scan_nearest", {"self", "query", "count", "max_distance"},
             [](Self self, const Eigen::Vector3d& query, std::size_t count, double distance) {
               return self.nearest(query, count, distance);
             });
  binder.add("Scan_level", {"self", "level"}, [](Self self, int level) { return self.level(level); });
  binder.add("Scan_sample", {"self", "count"}, [](Self self, std::size_t count) { return self.sample(count); });
  binder.add("Scan_memory_bytes", {"self"}, [](Self self) { return self.memory_bytes(); });
}

void bind_costs(const Binder& binder) {
  binder.add_long("make_cost", {"target", "source", "options"}, make_cost);
  binder.add_long("make_sweep_cost", {"target", "source", "options"}, make_sweep_cost);
  binder.add("make_tracking_cost", {"camera", "matches", "options"},
             [](const Pinhole& camera, std::vector<PixelMatch> matches, const TrackingOptions& options) {
               return make_tracking_cost(camera, std::move(matches), options);
             });
  binder.add("make_stereo_tracking_cost", {"camera", "matches", "options"},
             [](const StereoPair& cameras, std::vector<PixelMatch> matches, const TrackingOptions& options) {
               return make_tracking_cost(cameras, std::move(matches), options);
             });
  binder.add("rectified_pair", {"left", "baseline"}, rectified_pair);
  binder.add("bundle_cost", {"problem"}, bundle_cost);
  binder.add("Cost_size", {"self"}, [](SharedCost cost) { return cost->size(); });
  binder.add("Cost_name", {"self"}, [](SharedCost cost) { return cost->name(); });
  binder.add("Cost_linearize", {"self", "T_target_source"},
             [](SharedCost cost, const Pose& T) { return cost->linearize(made_rigid(T, "T_target_source")); });
  binder.add("SweepCost_size", {"self"}, [](SharedSweepCost cost) { return cost->size(); });
  binder.add("SweepCost_name", {"self"}, [](SharedSweepCost cost) { return cost->name(); });
  binder.add("SweepCost_linearize", {"self", "T_target_begin", "T_target_end"},
             [](SharedSweepCost cost, const Pose& begin, const Pose& end) {
               return cost->linearize(made_rigid(begin, "T_target_begin"), made_rigid(end, "T_target_end"));
             });
  binder.add("correspondences_of", {"cost", "T_target_source"},
             [](SharedCost cost, const Pose& T) { return correspondences_of(*cost, T); });
  binder.add_long("minimize", {"cost", "initial", "options"},
                  [](SharedCost cost, const Pose& initial, const MinimizeOptions& options) {
                    return minimize(*cost, initial, options, options.lock);
                  });
  binder.add_long("minimize_in", {"form", "cost", "initial", "options"},
                  [](RotationForm form, SharedCost cost, const Pose& initial, const MinimizeOptions& options) {
                    return minimize_in(form, *cost, initial, options);
                  });
}

/// `kind` ends the names.
template <class Side>
void bind_pairs(const Binder& binder, const std::string& kind) {
  binder.add_long("align_" + kind, {"target", "source", "initial", "options"},
                  [](const Side& target, const Side& source, const Pose& initial, const AlignOptions& options) {
                    return align(target, source, initial, options);
                  });
  binder.add_long("align_globally_" + kind, {"target", "source", "options"},
                  [](const Side& target, const Side& source, const GlobalOptions& options) {
                    return align_globally(target, source, options);
                  });
}

}  // namespace

void bind_matching(const Binder& binder) {
  bind_scans(binder);
  bind_costs(binder);
  bind_pairs<Cloud>(binder, "clouds");
  bind_pairs<Scan>(binder, "scans");
  binder.add_long("judge", {"target", "source", "T_target_source", "options"}, judge);
  binder.add("overlap", {"target", "source", "T_target_source", "max_distance"}, overlap);
  binder.add_long("describe_keypoints", {"scan"}, describe_keypoints);
  binder.add_long("match_keypoints", {"target", "source"}, match_keypoints);
  binder.add_long("estimate_poses", {"matches", "tolerance", "upright"}, estimate_poses);
  binder.add("explanation_of", {"status"}, explanation_of);
  binder.add("describe_direction", {"step", "source"}, describe_direction);
  binder.add("describe_intensity_mismatch", {"target", "source"}, describe_intensity_mismatch);
  binder.add("ignored_options", {"options"}, [](const AlignOptions& options) { return ignored_options(options); });
}

}  // namespace scanfactor::python
