// Written by tools/record-release. Do not edit it: docs/releases.md says why.
#include "../../probe.hpp"

#include <scanfactor/device.hpp>
namespace scanfactor::probe {
void link_device() {
  static_assert(static_cast<int>(DeviceKind::opencl) == 0);
  static_assert(static_cast<int>(DeviceKind::cuda) == 1);
  copyable<DeviceOptions>();
  static_assert(std::is_convertible_v<DeviceError*, std::runtime_error*>);
  construct<DeviceError>(some<std::string>());
  copyable<DeviceError>();
  static_assert(!std::is_final_v<DeviceError>);
  construct<Device>(some<DeviceKind>());
  construct<Device>(some<DeviceKind>(), some<DeviceOptions>());
  is<std::string>(some<Device>().name());
  copyable<Device>();
  static_assert(!std::is_final_v<Device>);
}
void check_device() {
  aggregate<DeviceOptions>(preset<int>(&DeviceOptions::index, 0), preset<std::size_t>(&DeviceOptions::memory_limit, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/geometry.hpp>
namespace scanfactor::probe {
void link_geometry() {
  static_assert(std::is_same_v<Pose, Eigen::Transform<double, 3, Eigen::Isometry, Eigen::DontAlign>>);
  static_assert(std::is_same_v<Vector6, Eigen::Matrix<double, 6, 1, Eigen::DontAlign>>);
  static_assert(std::is_same_v<Matrix6, Eigen::Matrix<double, 6, 6, Eigen::DontAlign>>);
}
}  // namespace scanfactor::probe

#include <scanfactor/progress.hpp>
namespace scanfactor::probe {
void link_progress() {
  copyable<Progress>();
  scanfactor::with_progress(some<std::function<void(const Progress&)>>(), some<std::function<void()>>());
}
void check_progress() {
  aggregate<Progress>(preset<std::string_view>(&Progress::task, "matching"), preset<std::size_t>(&Progress::done, 0),
                      preset<std::size_t>(&Progress::total, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/camera.hpp>
namespace scanfactor::probe {
void link_camera() {
  static_assert(std::is_same_v<Pixel, Eigen::Matrix<double, 2, 1, Eigen::DontAlign>>);
  copyable<Pinhole>();
  copyable<StereoPair>();
  is<StereoPair>(scanfactor::rectified_pair(some<Pinhole>(), some<double>()));
}
void check_camera() {
  aggregate<Pinhole>(preset<double>(&Pinhole::fx, 0), preset<double>(&Pinhole::fy, 0), preset<double>(&Pinhole::cx, 0),
                     preset<double>(&Pinhole::cy, 0), preset<Pose>(&Pinhole::T_body_camera, Pose::Identity()));
  aggregate<StereoPair>(member<Pinhole>(&StereoPair::left), member<Pinhole>(&StereoPair::right));
}
}  // namespace scanfactor::probe

#include <scanfactor/cloud.hpp>
namespace scanfactor::probe {
void link_cloud() {
  is<std::size_t>(some<Cloud>().size());
  is<bool>(some<Cloud>().empty());
  copyable<Cloud>();
  static_assert(std::is_convertible_v<MissingField*, std::invalid_argument*>);
  construct<MissingField>(some<std::string>());
  copyable<MissingField>();
  static_assert(!std::is_final_v<MissingField>);
  is<Cloud>(scanfactor::transformed(some<Cloud>(), some<Pose>()));
  is<double>(scanfactor::sweep_duration(some<Cloud>()));
  is<Cloud>(scanfactor::deskewed(some<Cloud>(), some<Pose>(), some<Pose>()));
  is<Cloud>(scanfactor::voxel_filter(some<Cloud>(), some<double>()));
  is<std::vector<Eigen::Vector3f>>(scanfactor::estimate_normals(some<Cloud>()));
  is<std::vector<Eigen::Vector3f>>(scanfactor::estimate_normals(some<Cloud>(), some<int>()));
  is<std::vector<Eigen::Matrix3f>>(scanfactor::estimate_covariances(some<Cloud>()));
  is<std::vector<Eigen::Matrix3f>>(scanfactor::estimate_covariances(some<Cloud>(), some<int>()));
}
void check_cloud() {
  aggregate<Cloud>(
      member<std::vector<Eigen::Vector3d>>(&Cloud::points), member<std::vector<float>>(&Cloud::intensities),
      member<std::vector<Eigen::Vector3f>>(&Cloud::colors), member<std::vector<double>>(&Cloud::times),
      member<std::vector<std::uint16_t>>(&Cloud::rings), member<std::vector<Eigen::Vector3f>>(&Cloud::normals),
      member<std::vector<Eigen::Matrix3f>>(&Cloud::covariances));
}
}  // namespace scanfactor::probe

#include <scanfactor/cost.hpp>
namespace scanfactor::probe {
void link_cost() {
  copyable<Linearization>();
  copyable<Matches>();
  is<Linearization>(some<Cost>().linearize(some<Pose>()));
  is<Linearization>(some<Cost>().linearize(some<Pose>(), writable<Matches>()));
  is<std::size_t>(some<Cost>().size());
  is<std::string>(some<Cost>().name());
  copy_assignable<Cost>();
  move_assignable<Cost>();
  struct UsersCost : Cost {
    std::size_t size() const override { return some<std::size_t>(); }
    std::string name() const override { return some<std::string>(); }
    Linearization evaluate(const Pose&, Matches*) const override { return some<Linearization>(); }
  };
  construct<UsersCost>();
  static_assert(static_cast<int>(RobustKernel::none) == 0);
  static_assert(static_cast<int>(RobustKernel::truncated) == 1);
  static_assert(static_cast<int>(RobustKernel::huber) == 2);
  static_assert(static_cast<int>(RobustKernel::cauchy) == 3);
  static_assert(static_cast<int>(RobustKernel::geman_mcclure) == 4);
  static_assert(static_cast<int>(RobustKernel::welsch) == 5);
}
void check_cost() {
  aggregate<Linearization>(preset<Matrix6>(&Linearization::H, Matrix6::Zero()),
                           preset<Vector6>(&Linearization::g, Vector6::Zero()), preset<double>(&Linearization::cost, 0),
                           preset<std::size_t>(&Linearization::inliers, 0),
                           preset<bool>(&Linearization::full_newton, false));
  aggregate<Matches>(preset<Pose>(&Matches::T_target_source, Pose::Identity()),
                     member<std::vector<std::int32_t>>(&Matches::indices));
}
}  // namespace scanfactor::probe

#include <scanfactor/inertial.hpp>
namespace scanfactor::probe {
void link_inertial() {
  copyable<ImuOptions>();
  static_assert(static_cast<int>(ImuStatus::absent) == 0);
  static_assert(static_cast<int>(ImuStatus::used) == 1);
  static_assert(static_cast<int>(ImuStatus::saturated) == 2);
  static_assert(static_cast<int>(ImuStatus::not_covered) == 3);
  static_assert(static_cast<int>(ImuStatus::disagrees) == 4);
  writable<InertialState>().turn(some<Eigen::Matrix3d>());
  copyable<InertialState>();
  copyable<ImuFit>();
  is<std::optional<ImuFit>>(
      scanfactor::fit_imu(some<std::vector<ImuSample>>(), some<std::vector<double>>(), some<std::vector<Pose>>()));
  is<std::optional<ImuFit>>(scanfactor::fit_imu(some<std::vector<ImuSample>>(), some<std::vector<double>>(),
                                                some<std::vector<Pose>>(), some<Pose>()));
}
void check_inertial() {
  aggregate<ImuOptions>(preset<Pose>(&ImuOptions::T_sensor_imu, Pose::Identity()),
                        preset<std::optional<double>>(&ImuOptions::gyroscope_noise, {}),
                        preset<std::optional<double>>(&ImuOptions::accelerometer_noise, {}),
                        preset<double>(&ImuOptions::gyroscope_walk, 2e-5),
                        preset<double>(&ImuOptions::accelerometer_walk, 5e-4));
  aggregate<InertialState>(preset<Eigen::Vector3d>(&InertialState::velocity, Eigen::Vector3d::Zero()),
                           preset<Eigen::Matrix3d>(&InertialState::velocity_covariance, Eigen::Matrix3d::Zero()),
                           preset<Eigen::Vector3d>(&InertialState::gyroscope_bias, Eigen::Vector3d::Zero()),
                           preset<Eigen::Vector3d>(&InertialState::accelerometer_bias, Eigen::Vector3d::Zero()),
                           preset<Eigen::Vector3d>(&InertialState::gravity, Eigen::Vector3d::Zero()),
                           member<std::vector<std::pair<double, Pose>>>(&InertialState::sweep));
  aggregate<ImuFit>(preset<double>(&ImuFit::clock_offset, 0), preset<Pose>(&ImuFit::T_sensor_imu, Pose::Identity()),
                    preset<double>(&ImuFit::rate_scale, 1), preset<double>(&ImuFit::unexplained, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/moments.hpp>
namespace scanfactor::probe {
void link_moments() {
  writable<PointMoments>().add(some<Eigen::Vector3d>());
  writable<PointMoments>().add(some<PointMoments>());
  writable<PointMoments>().add(some<PointMoments>(), some<double>());
  is<PointMoments>(some<PointMoments>().transformed(some<Pose>()));
  copyable<PointMoments>();
}
void check_moments() {
  aggregate<PointMoments>(preset<double>(&PointMoments::count, 0),
                          preset<Eigen::Vector3d>(&PointMoments::mean, Eigen::Vector3d::Zero()),
                          preset<Eigen::Matrix3d>(&PointMoments::scatter, Eigen::Matrix3d::Zero()));
}
}  // namespace scanfactor::probe

#include <scanfactor/se3.hpp>
namespace scanfactor::probe {
void link_se3() {
  is<Pose>(scanfactor::se3_exp(some<Vector6>()));
  is<Vector6>(scanfactor::se3_log(some<Pose>()));
  is<Matrix6>(scanfactor::adjoint(some<Pose>()));
  copyable<PoseGap>();
  is<PoseGap>(scanfactor::gap_between(some<Pose>(), some<Pose>()));
  is<Pose>(scanfactor::made_rigid(some<Pose>()));
  is<Pose>(scanfactor::made_rigid(some<Pose>(), some<std::string_view>()));
}
void check_se3() {
  aggregate<PoseGap>(preset<double>(&PoseGap::translation, 0), preset<double>(&PoseGap::rotation, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/bundle_problem.hpp>
namespace scanfactor::probe {
void link_bundle_problem() {
  copyable<BundleCamera>();
  copyable<BundleObservation>();
  copyable<BundleProblem>();
  is<double>(scanfactor::bundle_cost(some<BundleProblem>()));
  is<BundleProblem>(scanfactor::read_bundle_problem(some<std::filesystem::path>()));
  scanfactor::write_bundle_problem(some<std::filesystem::path>(), some<BundleProblem>());
  static_assert(static_cast<int>(RotationForm::small_angle) == 0);
  static_assert(static_cast<int>(RotationForm::rotation_vector) == 1);
  static_assert(static_cast<int>(RotationForm::quaternion) == 2);
}
void check_bundle_problem() {
  aggregate<BundleCamera>(preset<Eigen::Vector3d>(&BundleCamera::rotation, Eigen::Vector3d::Zero()),
                          preset<Eigen::Vector3d>(&BundleCamera::translation, Eigen::Vector3d::Zero()),
                          preset<double>(&BundleCamera::focal_length, 1), preset<double>(&BundleCamera::k1, 0),
                          preset<double>(&BundleCamera::k2, 0));
  aggregate<BundleObservation>(preset<std::size_t>(&BundleObservation::camera, 0),
                               preset<std::size_t>(&BundleObservation::landmark, 0),
                               preset<Pixel>(&BundleObservation::pixel, Pixel::Zero()));
  aggregate<BundleProblem>(member<std::vector<BundleCamera>>(&BundleProblem::cameras),
                           member<std::vector<Eigen::Vector3d>>(&BundleProblem::landmarks),
                           member<std::vector<BundleObservation>>(&BundleProblem::observations));
}
}  // namespace scanfactor::probe

#include <scanfactor/correspondences.hpp>
namespace scanfactor::probe {
void link_correspondences() {
  copyable<Correspondence>();
  is<std::vector<Correspondence>>(scanfactor::correspondences_of(some<Cost>(), some<Pose>()));
}
void check_correspondences() {
  aggregate<Correspondence>(preset<Eigen::Vector3d>(&Correspondence::source, Eigen::Vector3d::Zero()),
                            preset<std::optional<Eigen::Vector3d>>(&Correspondence::target, {}),
                            preset<Eigen::Vector3d>(&Correspondence::residual, Eigen::Vector3d::Zero()),
                            preset<double>(&Correspondence::cost, 0), preset<bool>(&Correspondence::inlier, false));
}
}  // namespace scanfactor::probe

#include <scanfactor/evaluation.hpp>
namespace scanfactor::probe {
void link_evaluation() {
  is<std::vector<Pose>>(scanfactor::aligned_with(some<std::vector<Pose>>(), some<std::vector<Pose>>()));
  is<PoseGap>(scanfactor::absolute_error(some<std::vector<Pose>>(), some<std::vector<Pose>>()));
  is<PoseGap>(scanfactor::relative_error(some<std::vector<Pose>>(), some<std::vector<Pose>>()));
  is<std::optional<PoseGap>>(scanfactor::kitti_drift(some<std::vector<Pose>>(), some<std::vector<Pose>>()));
  is<std::optional<PoseGap>>(
      scanfactor::kitti_drift(some<std::vector<Pose>>(), some<std::vector<Pose>>(), some<std::vector<double>>()));
  copyable<TrajectoryError>();
  is<TrajectoryError>(scanfactor::error_from_first_pose(some<std::vector<Pose>>(), some<std::vector<Pose>>()));
}
void check_evaluation() {
  aggregate<TrajectoryError>(member<PoseGap>(&TrajectoryError::mean), member<PoseGap>(&TrajectoryError::max));
}
}  // namespace scanfactor::probe

#include <scanfactor/features.hpp>
namespace scanfactor::probe {
void link_features() {
  copyable<Features>();
  copyable<FeatureOptions>();
  is<Features>(scanfactor::extract_features(some<Cloud>()));
  is<Features>(scanfactor::extract_features(some<Cloud>(), some<FeatureOptions>()));
}
void check_features() {
  aggregate<Features>(member<Cloud>(&Features::edges), member<Cloud>(&Features::planes));
  aggregate<FeatureOptions>(
      preset<std::optional<double>>(&FeatureOptions::voxel_size, {}),
      preset<double>(&FeatureOptions::edge_curvature, 0.3), preset<double>(&FeatureOptions::plane_curvature, 0.1),
      preset<int>(&FeatureOptions::sectors, 6), preset<int>(&FeatureOptions::edges_per_sector, 10));
}
}  // namespace scanfactor::probe

#include <scanfactor/io.hpp>
namespace scanfactor::probe {
void link_io() {
  static_assert(std::is_convertible_v<FileError*, std::runtime_error*>);
  construct<FileError>(some<std::string>());
  copyable<FileError>();
  static_assert(!std::is_final_v<FileError>);
  copyable<ReadOptions>();
  is<Cloud>(scanfactor::read_cloud(some<std::filesystem::path>()));
  is<Cloud>(scanfactor::read_cloud(some<std::filesystem::path>(), some<ReadOptions>()));
  is<Cloud>(scanfactor::read_cloud_message(some<std::string_view>()));
  scanfactor::write_cloud(some<std::filesystem::path>(), some<Cloud>());
  is<std::optional<std::string>>(scanfactor::describe_output_risk(some<std::filesystem::path>(), some<Cloud>()));
  copyable<CloudMove>();
  scanfactor::write_moved_cloud(some<std::filesystem::path>(), some<std::filesystem::path>(), some<CloudMove>());
  scanfactor::write_moved_cloud(some<std::filesystem::path>(), some<std::filesystem::path>(), some<CloudMove>(),
                                some<ReadOptions>());
  copyable<Trajectory>();
  is<Pose>(scanfactor::read_pose(some<std::filesystem::path>()));
  is<Trajectory>(scanfactor::read_trajectory(some<std::filesystem::path>()));
  scanfactor::write_trajectory(some<std::filesystem::path>(), some<Trajectory>());
  scanfactor::check_cloud_output(some<std::filesystem::path>());
  scanfactor::check_trajectory_output(some<std::filesystem::path>());
  scanfactor::check_output(some<std::filesystem::path>());
  construct<ScanSequence>(some<std::filesystem::path>());
  construct<ScanSequence>(some<std::filesystem::path>(), some<ReadOptions>());
  is<std::size_t>(some<ScanSequence>().size());
  is<std::string>(some<ScanSequence>().name(some<std::size_t>()));
  is<std::optional<double>>(some<ScanSequence>().stamp(some<std::size_t>()));
  is<std::string>(some<ScanSequence>().frame(some<std::size_t>()));
  is<Cloud>(some<ScanSequence>().read(some<std::size_t>()));
  is<std::optional<Pose>>(some<ScanSequence>().pose(some<std::size_t>()));
  is<std::optional<Pose>>(some<ScanSequence>().T_camera_sensor());
  copyable<ScanSequence>();
  static_assert(!std::is_final_v<ScanSequence>);
  scanfactor::write_stations(some<std::filesystem::path>(), some<ScanSequence>(), some<std::vector<Pose>>());
  copyable<FileContents>();
  is<FileContents>(scanfactor::inspect(some<std::filesystem::path>()));
  is<FileContents>(scanfactor::inspect(some<std::filesystem::path>(), some<ReadOptions>()));
  is<std::vector<Pose>>(scanfactor::poses_of_scans(some<Trajectory>(), some<ScanSequence>()));
  is<std::vector<std::optional<Pose>>>(scanfactor::poses_where_covered(some<Trajectory>(), some<ScanSequence>()));
}
void check_io() {
  aggregate<ReadOptions>(preset<int>(&ReadOptions::floats_per_point, 4), preset<std::string>(&ReadOptions::topic, {}),
                         preset<int>(&ReadOptions::max_megabytes, 4096),
                         member<std::function<void(const std::string&)>>(&ReadOptions::on_warning));
  aggregate<CloudMove>(preset<Pose>(&CloudMove::T_target_source, Pose::Identity()),
                       preset<std::optional<Pose>>(&CloudMove::T_target_end, {}),
                       member<std::filesystem::path>(&CloudMove::target));
  aggregate<Trajectory>(member<std::vector<Pose>>(&Trajectory::poses),
                        member<std::vector<double>>(&Trajectory::stamps));
  aggregate<FileContents>(member<Cloud>(&FileContents::cloud), preset<std::size_t>(&FileContents::dropped, 0),
                          member<std::vector<std::string>>(&FileContents::fields),
                          preset<std::optional<ScanSequence>>(&FileContents::scans, {}));
}
}  // namespace scanfactor::probe

#include <scanfactor/scan.hpp>
namespace scanfactor::probe {
void link_scan() {
  copyable<ScanOptions>();
  construct<Scan>(some<Cloud>());
  construct<Scan>(some<Cloud>(), some<ScanOptions>());
  construct<Scan>(some<Features>());
  construct<Scan>(some<Features>(), some<ScanOptions>());
  is<std::size_t>(some<Scan>().size());
  is<double>(some<Scan>().spacing());
  is<std::vector<Eigen::Vector3d>>(some<Scan>().points());
  is<std::vector<Eigen::Vector3f>>(some<Scan>().normals());
  is<std::vector<Eigen::Matrix3f>>(some<Scan>().covariances());
  is<std::vector<std::size_t>>(some<Scan>().nearest(some<Eigen::Vector3d>()));
  is<std::vector<std::size_t>>(some<Scan>().nearest(some<Eigen::Vector3d>(), some<std::size_t>()));
  is<std::vector<std::size_t>>(some<Scan>().nearest(some<Eigen::Vector3d>(), some<std::size_t>(), some<double>()));
  is<Scan>(some<Scan>().level(some<int>()));
  is<std::size_t>(some<Scan>().memory_bytes());
  copyable<Scan>();
  static_assert(!std::is_final_v<Scan>);
}
void check_scan() {
  aggregate<ScanOptions>(preset<std::optional<double>>(&ScanOptions::voxel_size, {}),
                         preset<int>(&ScanOptions::neighbors, 10));
}
}  // namespace scanfactor::probe

#include <scanfactor/simulation.hpp>
namespace scanfactor::probe {
void link_simulation() {
  static_assert(static_cast<int>(Scene::street) == 0);
  static_assert(static_cast<int>(Scene::room) == 1);
  static_assert(static_cast<int>(Scene::corridor) == 2);
  static_assert(static_cast<int>(Scene::town) == 3);
  static_assert(static_cast<int>(Scene::tunnel) == 4);
  copyable<SimulationOptions>();
  construct<Simulator>();
  construct<Simulator>(some<SimulationOptions>());
  is<std::size_t>(some<Simulator>().size());
  is<double>(some<Simulator>().stamp(some<std::size_t>()));
  is<Pose>(some<Simulator>().pose(some<std::size_t>()));
  is<Pose>(some<Simulator>().pose_at(some<double>()));
  is<Cloud>(some<Simulator>().scan(some<std::size_t>()));
  is<std::vector<ImuSample>>(some<Simulator>().imu_samples());
  copyable<Simulator>();
  static_assert(!std::is_final_v<Simulator>);
  is<std::vector<Pose>>(scanfactor::disturbed(some<std::vector<Pose>>(), some<double>()));
  is<std::vector<Pose>>(scanfactor::disturbed(some<std::vector<Pose>>(), some<double>(), some<std::uint64_t>()));
}
void check_simulation() {
  aggregate<SimulationOptions>(
      preset<Scene>(&SimulationOptions::scene, Scene::street), preset<int>(&SimulationOptions::scans, 7),
      preset<int>(&SimulationOptions::rings, 64), preset<int>(&SimulationOptions::columns, 900),
      preset<double>(&SimulationOptions::range_noise, 0.01),
      preset<std::optional<double>>(&SimulationOptions::step, {}),
      preset<bool>(&SimulationOptions::motion_distortion, false), preset<bool>(&SimulationOptions::handheld, false),
      preset<std::uint64_t>(&SimulationOptions::seed, 0), preset<int>(&SimulationOptions::threads, 0),
      preset<bool>(&SimulationOptions::flying, false));
}
}  // namespace scanfactor::probe

#include <scanfactor/solver.hpp>
namespace scanfactor::probe {
void link_solver() {
  copyable<MatchControl>();
  copyable<Counts>();
  copyable<Iteration>();
  copyable<SolverOptions>();
  copyable<LockedAxes>();
  copyable<Solution>();
  is<Solution>(scanfactor::minimize(some<Cost>(), some<Pose>()));
  is<Solution>(scanfactor::minimize(some<Cost>(), some<Pose>(), some<SolverOptions>()));
  is<Solution>(scanfactor::minimize(some<Cost>(), some<Pose>(), some<SolverOptions>(), some<LockedAxes>()));
  is<Solution>(scanfactor::minimize_in(some<RotationForm>(), some<Cost>(), some<Pose>()));
  is<Solution>(scanfactor::minimize_in(some<RotationForm>(), some<Cost>(), some<Pose>(), some<SolverOptions>()));
}
void check_solver() {
  aggregate<MatchControl>(preset<std::optional<double>>(&MatchControl::rotation_tolerance, {}),
                          preset<std::optional<double>>(&MatchControl::translation_tolerance, {}),
                          preset<bool>(&MatchControl::hold_through_trials, false));
  aggregate<Counts>(preset<int>(&Counts::linearizations, 0), preset<int>(&Counts::trials, 0),
                    preset<int>(&Counts::match_updates, 0));
  aggregate<Iteration>(preset<int>(&Iteration::level, 0), member<Counts>(&Iteration::counts),
                       preset<double>(&Iteration::cost, 0), preset<double>(&Iteration::damping, 0));
  has_default(SolverOptions().matches.rotation_tolerance, MatchControl{{}, {}, true}.rotation_tolerance);
  has_default(SolverOptions().matches.translation_tolerance, MatchControl{{}, {}, true}.translation_tolerance);
  has_default(SolverOptions().matches.hold_through_trials, MatchControl{{}, {}, true}.hold_through_trials);
  aggregate<SolverOptions>(preset<int>(&SolverOptions::max_iterations, 60),
                           preset<double>(&SolverOptions::tolerance, 5e-5),
                           member<MatchControl>(&SolverOptions::matches),
                           member<std::function<void(const Iteration&)>>(&SolverOptions::on_iteration));
  aggregate<LockedAxes>(preset<bool>(&LockedAxes::x, false), preset<bool>(&LockedAxes::y, false),
                        preset<bool>(&LockedAxes::z, false), preset<bool>(&LockedAxes::roll, false),
                        preset<bool>(&LockedAxes::pitch, false), preset<bool>(&LockedAxes::yaw, false));
  aggregate<Solution>(preset<Pose>(&Solution::T_target_source, Pose::Identity()),
                      member<Linearization>(&Solution::linearization), member<Counts>(&Solution::counts),
                      preset<bool>(&Solution::converged, false), preset<double>(&Solution::tolerance, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/tracking.hpp>
namespace scanfactor::probe {
void link_tracking() {
  { [[maybe_unused]] auto& [member0, member1, member2, member3] = writable<PixelMatch>(); }
  { [[maybe_unused]] auto& [member0, member1, member2, member3] = some<PixelMatch>(); }
  copyable<PixelMatch>();
  copyable<TrackingOptions>();
  is<std::shared_ptr<const Cost>>(scanfactor::make_tracking_cost(some<Pinhole>(), some<std::vector<PixelMatch>>()));
  is<std::shared_ptr<const Cost>>(
      scanfactor::make_tracking_cost(some<Pinhole>(), some<std::vector<PixelMatch>>(), some<TrackingOptions>()));
  is<std::shared_ptr<const Cost>>(scanfactor::make_tracking_cost(some<StereoPair>(), some<std::vector<PixelMatch>>()));
  is<std::shared_ptr<const Cost>>(
      scanfactor::make_tracking_cost(some<StereoPair>(), some<std::vector<PixelMatch>>(), some<TrackingOptions>()));
}
void check_tracking() {
  aggregate<PixelMatch>(member<Eigen::Vector3d>(&PixelMatch::point), member<Pixel>(&PixelMatch::pixel),
                        preset<std::optional<Pixel>>(&PixelMatch::right_pixel, std::nullopt),
                        preset<double>(&PixelMatch::sigma, 1), preset<double>(&PixelMatch::translation_weight, 1),
                        preset<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign, 4, 4>>(
                            &PixelMatch::information, {}));
  aggregate<TrackingOptions>(preset<RobustKernel>(&TrackingOptions::kernel, RobustKernel::huber),
                             preset<double>(&TrackingOptions::kernel_scale, 2.5),
                             preset<std::optional<double>>(&TrackingOptions::max_error, {}),
                             preset<std::optional<double>>(&TrackingOptions::far_depth, {}));
}
}  // namespace scanfactor::probe

#include <scanfactor/imu.hpp>
namespace scanfactor::probe {
void link_imu() {
  copyable<ImuSample>();
  is<std::vector<ImuSample>>(scanfactor::read_imu(some<std::filesystem::path>()));
  is<std::vector<ImuSample>>(scanfactor::read_imu(some<std::filesystem::path>(), some<ReadOptions>()));
  scanfactor::write_imu(some<std::filesystem::path>(), some<std::vector<ImuSample>>());
}
void check_imu() {
  aggregate<ImuSample>(preset<double>(&ImuSample::stamp, 0),
                       preset<Eigen::Vector3d>(&ImuSample::rate, Eigen::Vector3d::Zero()),
                       preset<Eigen::Vector3d>(&ImuSample::force, Eigen::Vector3d::Zero()));
}
}  // namespace scanfactor::probe

#include <scanfactor/keypoints.hpp>
namespace scanfactor::probe {
void link_keypoints() {
  static_assert(std::is_same_v<Descriptor, std::array<float, 32>>);
  copyable<Keypoints>();
  is<Keypoints>(scanfactor::describe_keypoints(some<Scan>()));
  copyable<PointMatch>();
  is<std::vector<PointMatch>>(scanfactor::match_keypoints(some<Keypoints>(), some<Keypoints>()));
  copyable<PoseHypothesis>();
  is<std::vector<PoseHypothesis>>(scanfactor::estimate_poses(some<std::vector<PointMatch>>(), some<double>()));
  is<std::vector<PoseHypothesis>>(
      scanfactor::estimate_poses(some<std::vector<PointMatch>>(), some<double>(), some<bool>()));
}
void check_keypoints() {
  aggregate<Keypoints>(member<std::vector<Eigen::Vector3d>>(&Keypoints::points),
                       member<std::vector<Descriptor>>(&Keypoints::descriptors));
  aggregate<PointMatch>(member<Eigen::Vector3d>(&PointMatch::target), member<Eigen::Vector3d>(&PointMatch::source));
  aggregate<PoseHypothesis>(preset<Pose>(&PoseHypothesis::T_target_source, Pose::Identity()),
                            preset<std::size_t>(&PoseHypothesis::inliers, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/methods.hpp>
namespace scanfactor::probe {
void link_methods() {
  static_assert(static_cast<int>(Method::icp) == 0);
  static_assert(static_cast<int>(Method::plane) == 1);
  static_assert(static_cast<int>(Method::gicp) == 2);
  static_assert(static_cast<int>(Method::vgicp) == 3);
  static_assert(static_cast<int>(Method::ndt) == 4);
  static_assert(static_cast<int>(Method::loam) == 5);
  static_assert(static_cast<int>(Method::loam_edge) == 6);
  static_assert(static_cast<int>(Method::loam_plane) == 7);
  static_assert(static_cast<int>(Method::color) == 8);
  static_assert(static_cast<int>(Method::color_icp) == 9);
  static_assert(static_cast<int>(Method::color_gicp) == 10);
  static_assert(static_cast<int>(Method::ct_icp) == 11);
  static_assert(static_cast<int>(Method::ct_gicp) == 12);
  is<bool>(scanfactor::runs_on_device(some<Method>()));
  static_assert(static_cast<int>(NdtSearch::direct1) == 0);
  static_assert(static_cast<int>(NdtSearch::direct7) == 1);
  static_assert(static_cast<int>(NdtSearch::direct27) == 2);
  static_assert(static_cast<int>(NdtCovariance::spread) == 0);
  static_assert(static_cast<int>(NdtCovariance::averaged) == 1);
  static_assert(static_cast<int>(NdtHessian::gauss_newton) == 0);
  static_assert(static_cast<int>(NdtHessian::weighted_newton) == 1);
  static_assert(static_cast<int>(NdtHessian::full_newton) == 2);
  copyable<NdtOptions>();
  copyable<CostOptions>();
  is<std::shared_ptr<const Cost>>(scanfactor::make_cost(some<Scan>(), some<Scan>()));
  is<std::shared_ptr<const Cost>>(scanfactor::make_cost(some<Scan>(), some<Scan>(), some<CostOptions>()));
}
void check_methods() {
  aggregate<NdtOptions>(
      preset<NdtSearch>(&NdtOptions::search, NdtSearch::direct7), preset<double>(&NdtOptions::outlier_ratio, 0.55),
      preset<double>(&NdtOptions::regularization, 1e-3),
      preset<NdtCovariance>(&NdtOptions::covariance, NdtCovariance::spread),
      preset<NdtHessian>(&NdtOptions::hessian, NdtHessian::gauss_newton),
      preset<bool>(&NdtOptions::residual_guard, true), preset<bool>(&NdtOptions::eigenvalue_guard, true),
      preset<double>(&NdtOptions::residual_threshold, 1), preset<bool>(&NdtOptions::magnusson_constants, false));
  aggregate<CostOptions>(
      preset<Method>(&CostOptions::method, Method::gicp), preset<std::optional<double>>(&CostOptions::max_distance, {}),
      preset<std::optional<double>>(&CostOptions::resolution, {}),
      preset<std::optional<RobustKernel>>(&CostOptions::kernel, {}),
      preset<std::optional<double>>(&CostOptions::kernel_scale, {}), preset<bool>(&CostOptions::elementwise, false),
      preset<bool>(&CostOptions::validate_scan_lines, false), preset<double>(&CostOptions::photometric_weight, 0.1),
      member<NdtOptions>(&CostOptions::ndt), preset<std::optional<Device>>(&CostOptions::device, {}),
      preset<double>(&CostOptions::skip_threshold, 0.1));
}
}  // namespace scanfactor::probe

#include <scanfactor/positions.hpp>
namespace scanfactor::probe {
void link_positions() {
  { [[maybe_unused]] auto& [member0, member1, member2] = writable<MeasuredPosition>(); }
  { [[maybe_unused]] auto& [member0, member1, member2] = some<MeasuredPosition>(); }
  copyable<MeasuredPosition>();
  is<std::vector<MeasuredPosition>>(scanfactor::read_positions(some<std::filesystem::path>(), some<ScanSequence>()));
  is<std::vector<MeasuredPosition>>(
      scanfactor::read_positions(some<std::filesystem::path>(), some<ScanSequence>(), some<double>()));
}
void check_positions() {
  aggregate<MeasuredPosition>(preset<std::size_t>(&MeasuredPosition::scan, 0),
                              preset<Eigen::Vector3d>(&MeasuredPosition::position, Eigen::Vector3d::Zero()),
                              preset<double>(&MeasuredPosition::sigma, 1),
                              preset<std::optional<Eigen::Matrix3d>>(&MeasuredPosition::covariance, {}));
}
}  // namespace scanfactor::probe

#include <scanfactor/voxel_map.hpp>
namespace scanfactor::probe {
void link_voxel_map() {
  construct<VoxelMap>(some<double>());
  writable<VoxelMap>().insert(some<Scan>(), some<Pose>());
  writable<VoxelMap>().forget_beyond(some<Eigen::Vector3d>(), some<double>());
  writable<VoxelMap>().forget_older_than(some<std::size_t>());
  is<Scan>(some<VoxelMap>().scan());
  is<std::size_t>(some<VoxelMap>().size());
  is<double>(some<VoxelMap>().voxel_size());
  is<std::size_t>(some<VoxelMap>().memory_bytes());
  copyable<VoxelMap>();
  static_assert(!std::is_final_v<VoxelMap>);
}
}  // namespace scanfactor::probe

#include <scanfactor/align.hpp>
namespace scanfactor::probe {
void link_align() {
  some<RegistrationOptions>().validate();
  copyable<RegistrationOptions>();
  static_assert(std::is_convertible_v<AlignOptions*, RegistrationOptions*>);
  copyable<AlignOptions>();
  static_assert(static_cast<int>(Status::converged) == 0);
  static_assert(static_cast<int>(Status::degenerate) == 1);
  static_assert(static_cast<int>(Status::poor_fit) == 2);
  static_assert(static_cast<int>(Status::no_overlap) == 3);
  static_assert(static_cast<int>(Status::iteration_limit) == 4);
  static_assert(static_cast<int>(Status::ambiguous) == 5);
  is<std::string_view>(scanfactor::to_string(some<Status>()));
  is<bool>(some<Verdict>().trusted());
  copyable<Verdict>();
  copyable<Scale>();
  static_assert(std::is_convertible_v<Alignment*, Verdict*>);
  copyable<Alignment>();
  is<Alignment>(scanfactor::align(some<Cloud>(), some<Cloud>()));
  is<Alignment>(scanfactor::align(some<Cloud>(), some<Cloud>(), some<Pose>()));
  is<Alignment>(scanfactor::align(some<Cloud>(), some<Cloud>(), some<Pose>(), some<AlignOptions>()));
  is<Alignment>(scanfactor::align(some<Scan>(), some<Scan>()));
  is<Alignment>(scanfactor::align(some<Scan>(), some<Scan>(), some<Pose>()));
  is<Alignment>(scanfactor::align(some<Scan>(), some<Scan>(), some<Pose>(), some<AlignOptions>()));
  is<Verdict>(scanfactor::judge(some<Scan>(), some<Scan>(), some<Pose>()));
  is<Verdict>(scanfactor::judge(some<Scan>(), some<Scan>(), some<Pose>(), some<AlignOptions>()));
  is<double>(scanfactor::overlap(some<Scan>(), some<Scan>(), some<Pose>()));
  is<double>(scanfactor::overlap(some<Scan>(), some<Scan>(), some<Pose>(), some<std::optional<double>>()));
}
void check_align() {
  aggregate<RegistrationOptions>(
      member<ScanOptions>(&RegistrationOptions::scan), member<FeatureOptions>(&RegistrationOptions::features),
      member<CostOptions>(&RegistrationOptions::cost), member<SolverOptions>(&RegistrationOptions::solver),
      preset<std::optional<int>>(&RegistrationOptions::levels, {}), preset<int>(&RegistrationOptions::threads, 0));
  aggregate<AlignOptions, RegistrationOptions>(member<LockedAxes>(&AlignOptions::lock));
  aggregate<Verdict>(preset<Status>(&Verdict::status, Status::no_overlap),
                     preset<Matrix6>(&Verdict::covariance, Matrix6::Zero()),
                     member<std::vector<Vector6>>(&Verdict::weak_directions),
                     preset<double>(&Verdict::inlier_fraction, 0), preset<double>(&Verdict::fit, 0));
  aggregate<Scale>(preset<double>(&Scale::voxel_size, 0), preset<double>(&Scale::max_distance, 0),
                   preset<double>(&Scale::resolution, 0), preset<double>(&Scale::kernel_scale, 0),
                   preset<int>(&Scale::levels, 0));
  aggregate<Alignment, Verdict>(preset<Pose>(&Alignment::T_target_source, Pose::Identity()),
                                member<Counts>(&Alignment::counts), member<Scale>(&Alignment::scale),
                                preset<std::optional<Pose>>(&Alignment::T_target_end, {}),
                                preset<double>(&Alignment::tolerance, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/sweep.hpp>
namespace scanfactor::probe {
void link_sweep() {
  copyable<SweepLinearization>();
  is<SweepLinearization>(some<SweepCost>().linearize(some<Pose>(), some<Pose>()));
  is<SweepLinearization>(some<SweepCost>().linearize_matched(some<Pose>(), some<Pose>(), writable<Matches>()));
  is<std::size_t>(some<SweepCost>().size());
  is<std::string>(some<SweepCost>().name());
  copy_assignable<SweepCost>();
  move_assignable<SweepCost>();
  struct UsersSweepCost : SweepCost {
    SweepLinearization linearize(const Pose&, const Pose&) const override { return some<SweepLinearization>(); }
    std::size_t size() const override { return some<std::size_t>(); }
    std::string name() const override { return some<std::string>(); }
  };
  construct<UsersSweepCost>();
  is<std::shared_ptr<const SweepCost>>(scanfactor::make_sweep_cost(some<Scan>(), some<Scan>(), some<CostOptions>()));
}
void check_sweep() {
  aggregate<SweepLinearization>(member<Eigen::Matrix<double, 12, 12, Eigen::DontAlign>>(&SweepLinearization::H),
                                member<Eigen::Matrix<double, 12, 1, Eigen::DontAlign>>(&SweepLinearization::g),
                                preset<double>(&SweepLinearization::cost, 0),
                                preset<std::size_t>(&SweepLinearization::inliers, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/global.hpp>
namespace scanfactor::probe {
void link_global() {
  static_assert(std::is_convertible_v<GlobalOptions*, AlignOptions*>);
  copyable<GlobalOptions>();
  static_assert(std::is_convertible_v<GlobalAlignment*, Alignment*>);
  copyable<GlobalAlignment>();
  is<GlobalAlignment>(scanfactor::align_globally(some<Cloud>(), some<Cloud>()));
  is<GlobalAlignment>(scanfactor::align_globally(some<Cloud>(), some<Cloud>(), some<GlobalOptions>()));
  is<GlobalAlignment>(scanfactor::align_globally(some<Scan>(), some<Scan>()));
  is<GlobalAlignment>(scanfactor::align_globally(some<Scan>(), some<Scan>(), some<GlobalOptions>()));
}
void check_global() {
  aggregate<GlobalOptions, AlignOptions>(preset<bool>(&GlobalOptions::upright, false));
  aggregate<GlobalAlignment, Alignment>(preset<std::optional<Pose>>(&GlobalAlignment::T_alternative, {}),
                                        preset<std::size_t>(&GlobalAlignment::support, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/odometry.hpp>
namespace scanfactor::probe {
void link_odometry() {
  some<OdometryOptions>().validate();
  copyable<OdometryOptions>();
  static_assert(std::is_convertible_v<LocalizerOptions*, OdometryOptions*>);
  copyable<LocalizerOptions>();
  static_assert(std::is_convertible_v<ScanPose*, Verdict*>);
  copyable<ScanPose>();
  is<Cloud>(scanfactor::placed_in_world(some<Cloud>(), some<ScanPose>()));
  construct<Odometry>();
  construct<Odometry>(some<OdometryOptions>());
  construct<Odometry>(some<OdometryOptions>(), some<Pose>());
  is<ScanPose>(writable<Odometry>().track(some<Cloud>()));
  is<ScanPose>(writable<Odometry>().track(some<Cloud>(), some<std::optional<double>>()));
  writable<Odometry>().predict(some<Pose>());
  writable<Odometry>().predict(some<Pose>(), some<std::optional<Matrix6>>());
  writable<Odometry>().add_imu(some<ImuSample>());
  is<std::optional<Pose>>(some<Odometry>().pose_at(some<double>()));
  is<VoxelMap>(some<Odometry>().map());
  move_constructible<Odometry>();
  move_assignable<Odometry>();
  static_assert(!std::is_final_v<Odometry>);
  convert<Localizer>({some<Cloud>(), some<Pose>()});
  convert<Localizer>({some<Cloud>(), some<Pose>(), some<LocalizerOptions>()});
  is<ScanPose>(writable<Localizer>().track(some<Cloud>()));
  is<ScanPose>(writable<Localizer>().track(some<Cloud>(), some<std::optional<double>>()));
  writable<Localizer>().predict(some<Pose>());
  writable<Localizer>().predict(some<Pose>(), some<std::optional<Matrix6>>());
  writable<Localizer>().add_imu(some<ImuSample>());
  is<std::optional<Pose>>(some<Localizer>().pose_at(some<double>()));
  is<VoxelMap>(some<Localizer>().map());
  move_constructible<Localizer>();
  move_assignable<Localizer>();
  static_assert(!std::is_final_v<Localizer>);
}
void check_odometry() {
  aggregate<OdometryOptions>(
      preset<std::optional<double>>(&OdometryOptions::voxel_size, {}), preset<double>(&OdometryOptions::min_range, 0),
      preset<std::optional<double>>(&OdometryOptions::max_range, {}), preset<bool>(&OdometryOptions::deskew, true),
      preset<int>(&OdometryOptions::threads, 0), preset<Method>(&OdometryOptions::method, Method::vgicp),
      member<LockedAxes>(&OdometryOptions::lock), member<ImuOptions>(&OdometryOptions::imu));
  aggregate<LocalizerOptions, OdometryOptions>(preset<double>(&LocalizerOptions::search_radius, 2),
                                               preset<double>(&LocalizerOptions::search_angle, 0.35),
                                               preset<bool>(&LocalizerOptions::anywhere, false));
  aggregate<ScanPose, Verdict>(
      preset<Pose>(&ScanPose::T_world_sensor, Pose::Identity()), preset<bool>(&ScanPose::matched, false),
      preset<std::optional<double>>(&ScanPose::point_time, {}), preset<Vector6>(&ScanPose::velocity, Vector6::Zero()),
      preset<double>(&ScanPose::voxel_size, 0), preset<int>(&ScanPose::segment, 0),
      preset<Matrix6>(&ScanPose::step_covariance, Matrix6::Identity()),
      preset<ImuStatus>(&ScanPose::imu_status, ImuStatus::absent),
      preset<std::optional<InertialState>>(&ScanPose::inertial, {}));
}
}  // namespace scanfactor::probe

#include <scanfactor/text.hpp>
namespace scanfactor::probe {
void link_text() {
  is<Words<Method>>(scanfactor::words_for<Method>());
  is<Words<RobustKernel>>(scanfactor::words_for<RobustKernel>());
  is<Words<NdtSearch>>(scanfactor::words_for<NdtSearch>());
  is<Words<NdtCovariance>>(scanfactor::words_for<NdtCovariance>());
  is<Words<NdtHessian>>(scanfactor::words_for<NdtHessian>());
  is<Words<bool LockedAxes::*>>(scanfactor::words_for<bool LockedAxes::*>());
  is<Words<Status>>(scanfactor::words_for<Status>());
  is<Words<ImuStatus>>(scanfactor::words_for<ImuStatus>());
  is<Words<RotationForm>>(scanfactor::words_for<RotationForm>());
  is<Words<Scene>>(scanfactor::words_for<Scene>());
  is<std::string_view>(scanfactor::to_string(some<Method>()));
  is<std::string_view>(scanfactor::explanation_of(some<Status>()));
  is<std::vector<std::string>>(scanfactor::ignored_options(some<RegistrationOptions>()));
  is<std::optional<std::string>>(scanfactor::describe_intensity_mismatch(some<Cloud>(), some<Cloud>()));
  is<std::string>(scanfactor::describe_direction(some<Vector6>(), some<Cloud>()));
  is<std::string>(scanfactor::printable(some<std::string_view>()));
}
}  // namespace scanfactor::probe

#include <scanfactor/map_builder.hpp>
namespace scanfactor::probe {
void link_map_builder() {
  construct<MapBuilder>();
  construct<MapBuilder>(some<std::optional<double>>());
  writable<MapBuilder>().add(some<Cloud>(), some<Pose>());
  writable<MapBuilder>().add(some<Cloud>(), some<ScanPose>());
  is<Cloud>(some<MapBuilder>().cloud());
  is<Cloud>(writable<MapBuilder>().cloud());
  copyable<MapBuilder>();
  static_assert(!std::is_final_v<MapBuilder>);
}
}  // namespace scanfactor::probe

int main() {
  using namespace scanfactor::probe;
  return run({link_device,   link_geometry,  link_progress, link_camera,         link_cloud,           link_cost,
              link_inertial, link_moments,   link_se3,      link_bundle_problem, link_correspondences, link_evaluation,
              link_features, link_io,        link_scan,     link_simulation,     link_solver,          link_tracking,
              link_imu,      link_keypoints, link_methods,  link_positions,      link_voxel_map,       link_align,
              link_sweep,    link_global,    link_odometry, link_text,           link_map_builder},
             {check_device,     check_progress, check_camera, check_cloud,          check_cost,
              check_inertial,   check_moments,  check_se3,    check_bundle_problem, check_correspondences,
              check_evaluation, check_features, check_io,     check_scan,           check_simulation,
              check_solver,     check_tracking, check_imu,    check_keypoints,      check_methods,
              check_positions,  check_align,    check_sweep,  check_global,         check_odometry});
}
