// The structs that cross as dataclasses, and the objects that cross as handles. None of these headers needs GTSAM.
#pragma once

#include "dataclass.hpp"
#include "scanfactor/correspondences.hpp"
#include "scanfactor/evaluation.hpp"
#include "scanfactor/global.hpp"
#include "scanfactor/graph/bundle.hpp"
#include "scanfactor/graph/georeference.hpp"
#include "scanfactor/graph/slam.hpp"
#include "scanfactor/imu.hpp"
#include "scanfactor/keypoints.hpp"
#include "scanfactor/progress.hpp"
#include "scanfactor/report.hpp"
#include "scanfactor/sweep.hpp"
#include "scanfactor/tracking.hpp"
#include "words.hpp"

namespace scanfactor::python {

template <>
inline constexpr const char* handle_class<Scan> = "Scan";
template <>
inline constexpr const char* handle_class<std::shared_ptr<const Cost>> = "Cost";
template <>
inline constexpr const char* handle_class<std::shared_ptr<const SweepCost>> = "SweepCost";
template <>
inline constexpr const char* handle_class<ScanSequence> = "ScanSequence";
template <>
inline constexpr const char* handle_class<Simulator> = "Simulator";
template <>
inline constexpr const char* handle_class<Device> = "Device";

/// None, or 2x2, or 4x4.
template <>
struct Convert<decltype(PixelMatch::information)> {
  using Information = decltype(PixelMatch::information);
  static Information in(nb::handle given, const std::string& name) {
    if (given.is_none()) return {};
    if (nb::len(given) == 2) return from_python<Eigen::Matrix2d>(given, name);
    return from_python<Eigen::Matrix4d>(given, name);
  }
  static nb::object out(const Information& matrix) {
    return matrix.rows() == 0   ? nb::none()
           : matrix.rows() == 2 ? to_python<Eigen::Matrix2d>(matrix)
                                : to_python<Eigen::Matrix4d>(matrix);
  }
};

template <>
inline constexpr const char* dataclass<Features> = "Features";
inline void list_members(Features& it, const Visit& visit) { visit("edges", it.edges), visit("planes", it.planes); }

template <>
inline constexpr const char* dataclass<Counts> = "Counts";
inline void list_members(Counts& it, const Visit& visit) {
  visit("linearizations", it.linearizations), visit("trials", it.trials), visit("match_updates", it.match_updates);
}

template <>
inline constexpr const char* dataclass<Iteration> = "Iteration";
inline void list_members(Iteration& it, const Visit& visit) {
  visit("level", it.level), visit("counts", it.counts), visit("cost", it.cost), visit("damping", it.damping);
}

template <>
inline constexpr const char* dataclass<Scale> = "Scale";
inline void list_members(Scale& it, const Visit& visit) {
  visit("voxel_size", it.voxel_size), visit("max_distance", it.max_distance), visit("resolution", it.resolution),
      visit("kernel_scale", it.kernel_scale), visit("levels", it.levels);
}

template <>
inline constexpr const char* dataclass<Linearization> = "Linearization";
inline void list_members(Linearization& it, const Visit& visit) {
  visit("H", it.H), visit("g", it.g), visit("cost", it.cost), visit("inliers", it.inliers),
      visit("full_newton", it.full_newton);
}

template <>
inline constexpr const char* dataclass<SweepLinearization> = "Linearization";
inline void list_members(SweepLinearization& it, const Visit& visit) {
  visit("H", it.H), visit("g", it.g), visit("cost", it.cost), visit("inliers", it.inliers);
}

template <>
inline constexpr const char* dataclass<Solution> = "Solution";
inline void list_members(Solution& it, const Visit& visit) {
  visit("T_target_source", it.T_target_source), visit("linearization", it.linearization), visit("counts", it.counts),
      visit("converged", it.converged), visit("tolerance", it.tolerance);
}

template <>
inline constexpr const char* dataclass<Correspondence> = "Correspondence";
inline void list_members(Correspondence& it, const Visit& visit) {
  visit("source", it.source), visit("target", it.target), visit("residual", it.residual), visit("cost", it.cost),
      visit("inlier", it.inlier);
}

template <>
inline constexpr const char* dataclass<Verdict> = "Verdict";
inline void list_members(Verdict& it, const Visit& visit) {
  visit("status", it.status), visit("covariance", it.covariance), visit("weak_directions", it.weak_directions),
      visit("inlier_fraction", it.inlier_fraction), visit("fit", it.fit),
      visit("free_space_fraction", it.free_space_fraction);
}

template <>
inline constexpr const char* dataclass<Alignment> = "Alignment";
inline void list_members(Alignment& it, const Visit& visit) {
  list_members(static_cast<Verdict&>(it), visit);
  visit("T_target_source", it.T_target_source), visit("T_target_end", it.T_target_end),
      visit("iterations", it.counts.linearizations), visit("trials", it.counts.trials),
      visit("match_updates", it.counts.match_updates), visit("scale", it.scale), visit("tolerance", it.tolerance);
}

template <>
inline constexpr const char* dataclass<GlobalAlignment> = "GlobalAlignment";
inline void list_members(GlobalAlignment& it, const Visit& visit) {
  list_members(static_cast<Alignment&>(it), visit);
  visit("T_alternative", it.T_alternative), visit("support", it.support);
}

template <>
inline constexpr const char* dataclass<Keypoints> = "Keypoints";
inline void list_members(Keypoints& it, const Visit& visit) {
  visit("points", it.points), visit("descriptors", it.descriptors);
}

template <>
inline constexpr const char* dataclass<PointMatch> = "PointMatch";
inline void list_members(PointMatch& it, const Visit& visit) { visit("target", it.target), visit("source", it.source); }

template <>
inline constexpr const char* dataclass<PoseHypothesis> = "PoseHypothesis";
inline void list_members(PoseHypothesis& it, const Visit& visit) {
  visit("T_target_source", it.T_target_source), visit("inliers", it.inliers);
}

template <>
inline constexpr const char* dataclass<PoseGap> = "PoseGap";
inline void list_members(PoseGap& it, const Visit& visit) {
  visit("translation", it.translation), visit("rotation", it.rotation);
}

template <>
inline constexpr const char* dataclass<TrajectoryError> = "TrajectoryError";
inline void list_members(TrajectoryError& it, const Visit& visit) { visit("mean", it.mean), visit("max", it.max); }

template <>
inline constexpr const char* dataclass<ImuSample> = "ImuSample";
inline void list_members(ImuSample& it, const Visit& visit) {
  visit("stamp", it.stamp), visit("rate", it.rate), visit("force", it.force);
}

template <>
inline constexpr const char* dataclass<InertialState> = "InertialState";
inline void list_members(InertialState& it, const Visit& visit) {
  visit("velocity", it.velocity), visit("velocity_covariance", it.velocity_covariance),
      visit("gyroscope_bias", it.gyroscope_bias), visit("accelerometer_bias", it.accelerometer_bias),
      visit("gravity", it.gravity), visit("sweep", it.sweep);
}

template <>
inline constexpr const char* dataclass<ImuFit> = "ImuFit";
inline void list_members(ImuFit& it, const Visit& visit) {
  visit("clock_offset", it.clock_offset), visit("T_sensor_imu", it.T_sensor_imu), visit("rate_scale", it.rate_scale),
      visit("unexplained", it.unexplained);
}

template <>
inline constexpr const char* dataclass<ScanPose> = "ScanPose";
inline void list_members(ScanPose& it, const Visit& visit) {
  list_members(static_cast<Verdict&>(it), visit);
  visit("T_world_sensor", it.T_world_sensor), visit("matched", it.matched), visit("point_time", it.point_time),
      visit("velocity", it.velocity), visit("voxel_size", it.voxel_size), visit("segment", it.segment),
      visit("step_covariance", it.step_covariance), visit("imu_status", it.imu_status), visit("inertial", it.inertial),
      visit("seems_deskewed", it.seems_deskewed);
}

template <>
inline constexpr const char* dataclass<MeasuredPosition> = "MeasuredPosition";
inline void list_members(MeasuredPosition& it, const Visit& visit) {
  visit("scan", it.scan), visit("position", it.position), visit("sigma", it.sigma), visit("covariance", it.covariance);
}

template <>
inline constexpr const char* dataclass<Pinhole> = "Pinhole";
inline void list_members(Pinhole& it, const Visit& visit) {
  visit("fx", it.fx), visit("fy", it.fy), visit("cx", it.cx), visit("cy", it.cy),
      visit("T_body_camera", it.T_body_camera);
}

template <>
inline constexpr const char* dataclass<StereoPair> = "StereoPair";
inline void list_members(StereoPair& it, const Visit& visit) { visit("left", it.left), visit("right", it.right); }

template <>
inline constexpr const char* dataclass<PixelMatch> = "PixelMatch";
inline void list_members(PixelMatch& it, const Visit& visit) {
  visit("point", it.point), visit("pixel", it.pixel), visit("right_pixel", it.right_pixel), visit("sigma", it.sigma),
      visit("translation_weight", it.translation_weight), visit("information", it.information);
}

template <>
inline constexpr const char* dataclass<BundleCamera> = "BundleCamera";
inline void list_members(BundleCamera& it, const Visit& visit) {
  visit("rotation", it.rotation), visit("translation", it.translation), visit("focal_length", it.focal_length),
      visit("k1", it.k1), visit("k2", it.k2);
}

template <>
inline constexpr const char* dataclass<BundleObservation> = "BundleObservation";
inline void list_members(BundleObservation& it, const Visit& visit) {
  visit("camera", it.camera), visit("landmark", it.landmark), visit("pixel", it.pixel);
}

template <>
inline constexpr const char* dataclass<BundleProblem> = "BundleProblem";
inline void list_members(BundleProblem& it, const Visit& visit) {
  visit("cameras", it.cameras), visit("landmarks", it.landmarks), visit("observations", it.observations);
}

template <>
inline constexpr const char* dataclass<PairVerdict> = "PairVerdict";
inline void list_members(PairVerdict& it, const Visit& visit) {
  list_members(static_cast<Verdict&>(it), visit);
  visit("target", it.target), visit("source", it.source);
}

template <>
inline constexpr const char* dataclass<Doubt> = "Doubt";
inline void list_members(Doubt& it, const Visit& visit) {
  visit("cause", it.cause), visit("first", it.first), visit("second", it.second);
}

template <>
inline constexpr const char* dataclass<Refinement> = "Refinement";
inline void list_members(Refinement& it, const Visit& visit) {
  visit("poses", it.poses), visit("pairs", it.pairs), visit("pieces", it.pieces), visit("counts", it.counts),
      visit("scale", it.scale), visit("T_begin_end", it.T_begin_end), visit("tolerance", it.tolerance),
      visit("doubts", it.doubts);
}

template <>
inline constexpr const char* dataclass<Loop> = "Loop";
inline void list_members(Loop& it, const Visit& visit) {
  list_members(static_cast<PairVerdict&>(it), visit);
  visit("T_target_source", it.T_target_source);
}

template <>
inline constexpr const char* dataclass<SlamResult> = "SlamResult";
inline void list_members(SlamResult& it, const Visit& visit) {
  list_members(static_cast<Refinement&>(it), visit);
  visit("odometry", it.odometry), visit("loops", it.loops), visit("dropped_loops", it.dropped_loops),
      visit("T_upright_world", it.T_upright_world);
}

template <>
inline constexpr const char* dataclass<Georeference> = "Georeference";
inline void list_members(Georeference& it, const Visit& visit) {
  visit("poses", it.poses), visit("misses", it.misses), visit("consistent", it.consistent),
      visit("fixes_heading", it.fixes_heading), visit("median_miss", it.median_miss);
}

template <>
inline constexpr const char* dataclass<BundleSummary> = "BundleSummary";
inline void list_members(BundleSummary& it, const Visit& visit) {
  visit("initial_cost", it.initial_cost), visit("final_cost", it.final_cost), visit("iterations", it.iterations),
      visit("converged", it.converged);
}

template <>
inline constexpr const char* dataclass<Report::Figure> = "Report.Figure";
inline void list_members(Report::Figure& it, const Visit& visit) {
  visit("heading", it.heading), visit("unit", it.unit), visit("value", it.value);
}

template <>
inline constexpr const char* dataclass<Report::Finding> = "Report.Finding";
inline void list_members(Report::Finding& it, const Visit& visit) {
  visit("scans", it.scans), visit("status", it.status), visit("fit", it.fit),
      visit("inlier_fraction", it.inlier_fraction);
}

template <>
inline constexpr const char* dataclass<Report::Run> = "Report.Run";
inline void list_members(Report::Run& it, const Visit& visit) {
  visit("method", it.method), visit("trusted", it.trusted), visit("poses", it.poses), visit("figures", it.figures),
      visit("findings", it.findings), visit("iterations", it.iterations);
}

template <>
inline constexpr const char* dataclass<Report::Loop> = "Report.Loop";
inline void list_members(Report::Loop& it, const Visit& visit) {
  visit("target", it.target), visit("source", it.source), visit("kept", it.kept), visit("fit", it.fit),
      visit("inlier_fraction", it.inlier_fraction);
}

template <>
inline constexpr const char* dataclass<Report::Doubt> = "Report.Doubt";
inline void list_members(Report::Doubt& it, const Visit& visit) {
  visit("first", it.first), visit("second", it.second), visit("text", it.text);
}

template <>
struct Convert<Progress> {
  static nb::object out(const Progress& progress) {
    return from_package("Progress")(to_python(progress.task), progress.done, progress.total);
  }
};

}  // namespace scanfactor::python
