// Each option's name, once for every front end. The tool's flags, Python's keywords and their types all come from here,
// so a new option is a member of its struct and a row below.
//
//     visit(name, member)                   a keyword
//     visit(name, member, help)             also a flag: --name, or --no-name if the member is true by default
//     visit(name, member, help, spellings)  the flag has these spellings
//     visit(name, member, help, words)      the flag offers only these words
//     visit.heading(title)                  --help lists the flags that follow under it
#pragma once

#include <algorithm>

#include "scanfactor/global.hpp"
#include "scanfactor/graph/bundle.hpp"
#include "scanfactor/graph/georeference.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/map_builder.hpp"
#include "scanfactor/odometry.hpp"
#include "scanfactor/simulation.hpp"
#include "scanfactor/text.hpp"
#include "scanfactor/tracking.hpp"

namespace scanfactor::tables {

/// What minimize() takes.
struct MinimizeOptions : SolverOptions {
  LockedAxes lock;
};

inline constexpr const char* no_heading = "Options";
inline constexpr const char* colour_and_loam = "Colour and LOAM";
inline constexpr const char* device_heading = "Device (for vgicp and ndt)";
inline constexpr const char* threads_help = "The most threads to use; 0 uses every core. The result is the same";

template <class Visit>
void list_options(ReadOptions& it, Visit& visit) {
  visit("floats_per_point", it.floats_per_point, "Floats in each point of a .bin file: 3, 4 or 5");
  visit("max_megabytes", it.max_megabytes, "Refuse a cloud file, block or message over this many MiB");
  visit("topic", it.topic, "The topic of the scans, in a recording that has several");
  visit("on_warning", it.on_warning);
}

template <class Visit>
void list_options(ScanOptions& it, Visit& visit) {
  visit("voxel_size", it.voxel_size, "Thin to this size; 0 keeps every point (default: from the data)",
        "--voxel,--voxel-size");
  visit("neighbors", it.neighbors, "Points to which a normal is fitted");
}

/// All but the voxel size, which a registration has already.
template <class Visit>
void list_feature_thresholds(FeatureOptions& it, Visit& visit) {
  visit("edge_curvature", it.edge_curvature, "An edge has more; a right angle has 0.7");
  visit("plane_curvature", it.plane_curvature, "A plane has less");
  visit("sectors", it.sectors, "Parts of a ring over which edges are spread");
  visit("edges_per_sector", it.edges_per_sector, "The most that each gives");
}

template <class Visit>
void list_options(FeatureOptions& it, Visit& visit) {
  visit("voxel_size", it.voxel_size);
  list_feature_thresholds(it, visit);
}

template <class Visit>
void list_options(NdtOptions& it, Visit& visit) {
  visit.heading("NDT");
  visit("search", it.search, "Cells searched for each point");
  visit("outlier_ratio", it.outlier_ratio, "Expected share of outliers");
  visit("regularization", it.regularization, "A cell's variances are raised to this share of its largest");
  visit("covariance", it.covariance, "The spread of a cell's points, or the mean of their own covariances");
  visit("hessian", it.hessian, "Terms of the Hessian");
  visit("residual_threshold", it.residual_threshold, "Use a point's Newton term while d2 m is at most this");
  visit("magnusson_constants", it.magnusson_constants, "Put the cell's volume into the score, as PCL does");
  visit("residual_guard", it.residual_guard, "Use the Newton term of every point");
  visit("eigenvalue_guard", it.eigenvalue_guard, "Allow an indefinite Hessian");
}

template <class Visit>
void list_options(CostOptions& it, Visit& visit) {
  visit.heading("Cost");
  visit("method", it.method, "The matching cost");
  visit("max_distance", it.max_distance,
        "A point with no neighbour this near has no match; not for vgicp and ndt (default: 3 voxels)");
  visit("resolution", it.resolution, "Cell size of the map (default: 2 voxels for vgicp, 4 for ndt)");
  visit("kernel", it.kernel, "Robust kernel (default: geman-mcclure; none for ndt)");
  visit("kernel_scale", it.kernel_scale, "Distance at which the kernel sets in (default: from the voxel)");
  visit("elementwise", it.elementwise, "The element-wise form of point to plane");
  list_options(it.ndt, visit);
  visit.heading(colour_and_loam);
  visit("photometric_weight", it.photometric_weight, "The weight of colour against geometry, from 0 to 1");
  visit("validate_scan_lines", it.validate_scan_lines, "Reject a LOAM match that lies on one ring");
  visit.heading(device_heading);
  visit("device", it.device);
  visit("skip_threshold", it.skip_threshold, "Skip points far from the map until they move by this share of a cell");
}

template <class Visit>
void list_options(SolverOptions& it, Visit& visit) {
  visit.heading("Solver");
  visit("max_iterations", it.max_iterations, "At each level");
  visit("tolerance", it.tolerance, "Stop at a step under this share of the scan's radius");
  visit("rotation_tolerance", it.matches.rotation_tolerance, "Keep matches within this many radians...");
  visit("translation_tolerance", it.matches.translation_tolerance,
        "...and this distance (default: 0.001 and 0.03 voxels)");
  visit("hold_through_trials", it.matches.hold_through_trials, "Keep matches while dampings are tried (default: yes)",
        "--hold-through-trials,!--no-hold-through-trials");
  visit("on_iteration", it.on_iteration);
}

template <class Visit>
void list_options(MinimizeOptions& it, Visit& visit) {
  list_options(static_cast<SolverOptions&>(it), visit);
  visit("lock", it.lock);
}

template <class Visit>
void list_options(RegistrationOptions& it, Visit& visit) {
  visit.heading("Scale (lengths are for the finest level)");
  list_options(it.scan, visit);
  visit("levels", it.levels, "Scales from coarse to fine (default: from the data)");
  visit("sample_size", it.sample_size, "Points matched at first; 0 matches all (default: from the data)");
  list_options(it.cost, visit);
  visit.heading(colour_and_loam);
  list_feature_thresholds(it.features, visit);
  list_options(it.solver, visit);
  visit.heading(no_heading);
  visit("threads", it.threads, threads_help);
}

template <class Visit>
void list_options(AlignOptions& it, Visit& visit) {
  list_options(static_cast<RegistrationOptions&>(it), visit);
  visit("lock", it.lock, "Axes that keep their initial value, separated by commas");
}

template <class Visit>
void list_options(GlobalOptions& it, Visit& visit) {
  list_options(static_cast<AlignOptions&>(it), visit);
  visit("upright", it.upright);
}

template <class Visit>
void list_options(RefineOptions& it, Visit& visit) {
  list_options(static_cast<RegistrationOptions&>(it), visit);
  visit("lock", it.lock, "Axes of each pose that keep their initial value, separated by commas");
  visit("optimizer", it.optimizer, "All poses at once, or one scan at a time");
  visit("window", it.window, "Match each scan with at most this many before it; 0 sets no limit");
  visit("min_overlap", it.min_overlap, "Match two scans if this share of either lies near the other");
}

template <class Visit>
void list_options(ImuOptions& it, Visit& visit) {
  visit("T_sensor_imu", it.T_sensor_imu);
  visit("gyroscope_noise", it.gyroscope_noise, "In rad/s per root hertz (default: from the samples)");
  visit("accelerometer_noise", it.accelerometer_noise, "In m/s^2 per root hertz (default: from the samples)");
  visit("gyroscope_walk", it.gyroscope_walk, "How far its bias wanders, in rad/s per root second");
  visit("accelerometer_walk", it.accelerometer_walk, "How far its bias wanders, in m/s^2 per root second");
}

inline Words<Method> geometric_methods() {
  Words<Method> words = words_for<Method>();
  const auto needs_more = [](const auto& word) { return family_of(word.second) != MethodFamily::geometric; };
  words.erase(std::remove_if(words.begin(), words.end(), needs_more), words.end());
  return words;
}

template <class Visit>
void list_options(OdometryOptions& it, Visit& visit) {
  visit("method", it.method, "The matching cost", geometric_methods());
  visit("lock", it.lock, "Axes of the sensor's pose that keep their initial value, separated by commas");
  visit("voxel_size", it.voxel_size, "Thin to this size, above 0 (default: from the data)", "--voxel,--voxel-size");
  visit("min_range", it.min_range, "Leave out points nearer to the sensor");
  visit("max_range", it.max_range, "Leave out points farther from it (default: from the data)");
  visit("body", it.body, "Leave out points in this box of the sensor's frame: x0,y0,z0,x1,y1,z1");
  visit("deskew", it.deskew, "Ignore the points' times, as for scans that are deskewed already");
  visit("threads", it.threads, threads_help);
  list_options(it.imu, visit);
}

template <class Visit>
void list_options(LocalizerOptions& it, Visit& visit) {
  visit("anywhere", it.anywhere, "Search the whole map, at first and whenever the sensor is lost",
        "--global,--anywhere");
  visit("search_radius", it.search_radius, "How far the first scan's position may be off");
  visit("search_angle", it.search_angle, "How far its heading may be off, in radians; 3.14 if unknown");
  list_options(static_cast<OdometryOptions&>(it), visit);
}

template <class Visit>
void list_options(MapOptions& it, Visit& visit) {
  visit("remove_moving", it.remove_moving, "Leave out of the map and the grid what other scans saw through");
  visit("min_range", it.min_range, "Leave out of both the points nearer to the sensor");
  visit("max_range", it.max_range, "Leave out of both the points farther from it");
  visit("body", it.body, "Leave out of both the points in this box of the sensor's frame: x0,y0,z0,x1,y1,z1");
  visit("grid", it.grid);
  visit("grid_resolution", it.grid_resolution, "The side of the grid's cells (default: from the data)");
  visit("grid_min_height", it.grid_min_height,
        "Obstacles begin this far above the sensor; below it is negative (default: halfway down to the floor)");
  visit("grid_max_height", it.grid_max_height, "Obstacles end this far above the sensor (default: as far up)");
  visit("threads", it.threads);
}

template <class Visit>
void list_options(TrackingOptions& it, Visit& visit) {
  visit("kernel", it.kernel);
  visit("kernel_scale", it.kernel_scale);
  visit("max_error", it.max_error);
  visit("far_depth", it.far_depth);
}

template <class Visit>
void list_options(GeoreferenceOptions& it, Visit& visit) {
  visit("lever_arm", it.lever_arm);
  visit("tilt_sigma", it.tilt_sigma, "How far from vertical the initial poses' z axis may be, in radians");
}

template <class Visit>
void list_options(BundleOptions& it, Visit& visit) {
  visit("rotation", it.rotation, "How rotations are stepped");
  visit("max_iterations", it.max_iterations, "The most steps to take");
  visit("tolerance", it.tolerance, "Stop at a step that lowers the cost by less than this fraction");
  visit("threads", it.threads, threads_help);
  visit("on_iteration", it.on_iteration);
}

template <class Visit>
void list_options(SimulationOptions& it, Visit& visit) {
  visit("scene", it.scene, "The world");
  visit("scans", it.scans, "The number of sweeps, at 10 Hz");
  visit("rings", it.rings, "The number of lasers");
  visit("columns", it.columns, "Firings in one turn");
  visit("range_noise", it.range_noise, "Standard deviation of a range, in metres");
  visit("step", it.step, "Metres between scans; 0 stands still (default: to suit the scene)");
  visit("motion_distortion", it.motion_distortion, "Move during each sweep, starting from rest");
  visit("handheld", it.handheld, "Sway in roll, pitch, yaw and height");
  visit("flying", it.flying, "Climb, dive and bank, as a drone does");
  visit("seed", it.seed);
  visit("threads", it.threads, threads_help);
}

}  // namespace scanfactor::tables
