// Clouds, poses, trajectories and made-up scans.
#include "module.hpp"

namespace scanfactor::python {

void bind_geometry(const Binder& binder) {
  using Self = const Simulator&;
  binder.add_long("voxel_filter", {"cloud", "size"}, voxel_filter);
  binder.add("transformed", {"cloud", "T_new_old"},
             [](Cloud cloud, const Pose& T) { return transformed(std::move(cloud), made_rigid(T, "T_new_old")); });
  binder.add("deskewed", {"cloud", "T_target_begin", "T_target_end"},
             [](Cloud cloud, const Pose& begin, const Pose& end) {
               return deskewed(std::move(cloud), made_rigid(begin, "T_target_begin"), made_rigid(end, "T_target_end"));
             });
  binder.add("sweep_duration", {"cloud"}, sweep_duration);
  binder.add_long("estimate_normals", {"cloud", "neighbors"}, estimate_normals);
  binder.add_long("estimate_covariances", {"cloud", "neighbors"}, estimate_covariances);
  binder.add("extract_features", {"cloud", "options"}, extract_features);

  binder.add("se3_exp", {"step"}, se3_exp);
  binder.add("se3_log", {"T"}, se3_log);
  binder.add("adjoint", {"T"}, adjoint);
  binder.add("gap_between", {"a", "b"}, gap_between);
  binder.add("made_rigid", {"T"}, [](const Pose& T) { return made_rigid(T); });
  binder.add("aligned_with", {"reference", "poses"}, aligned_with);
  binder.add("absolute_error", {"poses", "reference"}, absolute_error);
  binder.add("relative_error", {"poses", "reference"}, relative_error);
  binder.add("kitti_drift", {"poses", "reference", "lengths"}, kitti_drift);
  binder.add("error_from_first_pose", {"poses", "reference"}, error_from_first_pose);

  binder.add("make_simulator", {"options"}, [](const SimulationOptions& options) { return Simulator(options); });
  binder.add("Simulator_size", {"self"}, [](Self self) { return self.size(); });
  binder.add("Simulator_stamp", {"self", "index"}, [](Self self, std::size_t i) { return self.stamp(i); });
  binder.add("Simulator_pose", {"self", "index"}, [](Self self, std::size_t i) { return self.pose(i); });
  binder.add("Simulator_pose_at", {"self", "seconds"}, [](Self self, double seconds) { return self.pose_at(seconds); });
  binder.add("Simulator_scan", {"self", "index"}, [](Self self, std::size_t i) { return self.scan(i); });
  binder.add("Simulator_imu_samples", {"self"}, [](Self self) { return self.imu_samples(); });
  binder.add("disturbed", {"poses", "noise", "seed"}, disturbed);
}

}  // namespace scanfactor::python
