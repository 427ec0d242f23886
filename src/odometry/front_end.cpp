#include "odometry/front_end.hpp"

#include <utility>

#include "cloud/fields.hpp"
#include "cloud/misses.hpp"
#include "cloud/thinning.hpp"
#include "common/linear_algebra.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/lidar/method_table.hpp"
#include "scan/flat_scan.hpp"

namespace scanfactor {
namespace {

/// For an IMU's filter, a point's deviation is this many times the match's roughness, since neighbours err alike; and
/// at least this many spacings. Less makes the reported covariance too narrow in simulation.
constexpr double roughnesses_of_a_point = 1.3, least_point_deviation = 0.01;

bool has_enough_returns(const Cloud& scan) {
  std::size_t returns = 0;
  for (std::size_t i = 0; i < scan.size() && returns < fewest_points; ++i) returns += is_return(scan.points[i]) ? 1 : 0;
  return returns == fewest_points;
}

/// Noise makes a few dozen returns as unique as all of them.
std::vector<Eigen::Vector3d> fingerprint_of(const Cloud& scan) {
  std::vector<Eigen::Vector3d> points;
  for (std::size_t i = 0; i < scan.size(); i += 1 + scan.size() / 256) {
    if (is_return(scan.points[i])) points.push_back(scan.points[i]);
  }
  return points;
}

/// A match that was not searched for must fit this many times as well as the one that was.
constexpr double clearly_better_fit = 1.25;

/// The prediction, corrected only by the surfaces that agree with it. A descent would slide from a slow sensor's true
/// pose to the last one, where the pattern of the scan lines meets itself.
MapMatch at_prediction(const MapMatcher& matcher, const FreeAxes& free_axes) {
  const Pose& predicted = matcher.prior().mean();
  const Linearization surfaces = matcher.judged(predicted, true).evidence.residuals;
  const double variance = std::pow(point_deviation * matcher.spacing(), 2);
  const Vector6 step = -inverse_of(surfaces.H + variance * matcher.prior().linearize(predicted).H) * surfaces.g;
  MapMatch match = matcher.judged(free_axes.nearest(predicted, predicted * se3_exp(step)), true);
  match.is_believed = true;
  return match;
}

/// The least that a step is uncertain, however many points agree: it keeps the covariance positive definite.
Matrix6 least_step_covariance(double spacing) { return isotropic(1e-5, 3e-4 * spacing); }

}  // namespace

void OdometryOptions::validate() const {
  if (voxel_size) require_within("voxel_size", *voxel_size, 1e-9, 1e9);
  require_not_negative("min_range", min_range);
  if (max_range) {
    require_option(*max_range > min_range, "max_range", *max_range, "above min_range");
  }
  require_not_negative("threads", threads);
  made_rigid(imu.T_sensor_imu, "T_sensor_imu");
  if (imu.gyroscope_noise) require_positive("gyroscope_noise", *imu.gyroscope_noise);
  if (imu.accelerometer_noise) require_positive("accelerometer_noise", *imu.accelerometer_noise);
  require_not_negative("gyroscope_walk", imu.gyroscope_walk);
  require_not_negative("accelerometer_walk", imu.accelerometer_walk);
  if (family_of(method) != MethodFamily::geometric) {
    throw std::invalid_argument(fmt::format(
        "method must be icp, plane, gicp, vgicp or ndt, not {}: the map keeps geometry alone", entry_of(method).name));
  }
}

FrontEnd::FrontEnd(const OdometryOptions& options, const Pose& initial, bool map_drifts)
    : options_(options),
      initial_(made_rigid(initial, "initial")),
      free_axes_(options.lock),
      motion_(initial_),
      scale_(options),
      imu_(options.imu, map_drifts && free_axes_.is_unlocked()) {
  options.validate();
}

void FrontEnd::predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
  const Pose T = made_rigid(T_world_sensor, "the predicted pose");
  if (covariance && !is_covariance(*covariance)) {
    throw std::invalid_argument("the prediction's covariance must be symmetric and positive definite");
  }
  prediction_ = {T, covariance};
}

std::optional<ScanPose> FrontEnd::repeated(const Cloud& scan, std::optional<double> stamp) {
  check_field_sizes(scan);
  if (stamp) require_option(true, "stamp", *stamp, "finite");
  const std::vector<Eigen::Vector3d> before = std::exchange(fingerprint_, fingerprint_of(scan));
  if (!last_ || !last_->matched || before.empty() || before != fingerprint_) return std::nullopt;
  prediction_.reset();
  last_->step_covariance = least_step_covariance(spacing_);
  return last_;
}

bool FrontEnd::receive(const Cloud& scan, std::optional<double> stamp) {
  times_ = options_.deskew ? SweepTimes(scan, stamp, motion_.clock().usual_interval()) : SweepTimes();
  motion_.advance(times_, stamp);
  imu_.advance(times_, stamp, motion_.updates() == 0 ? std::optional(motion_.last()) : std::nullopt);
  unaided_.reset();
  if (imu_.status() != ImuStatus::absent && motion_.has_velocity()) unaided_ = predicted().mean();
  expect_by_imu();
  if (const auto prediction = std::exchange(prediction_, std::nullopt)) {
    motion_.expect(prediction->T_world_sensor * se3_exp((times_.middle - times_.reported) * motion_.velocity()),
                   prediction->covariance);
  }
  if (!has_enough_returns(scan)) return false;
  if (motion_.updates() == 0) scale_ = SceneScale(options_);
  max_range_ = range_of_misses(scan).value_or(HUGE_VAL);
  scale_.follow(scan);
  return true;
}

void FrontEnd::expect_by_imu() {
  // The search must be free to go where the scan fits. The filter then weighs the two by what each really knows.
  const Matrix6 freedom = isotropic(0.2 * degree, 0.03 * (spacing_ > 0 ? spacing_ : 1));
  if (imu_.guides()) motion_.expect(imu_.filter().sensor_pose(), imu_.filter().pose_covariance() + freedom);
}

std::optional<DeskewedScan::Guide> FrontEnd::guide() const {
  if (!imu_.guides() || times_.span == 0) return std::nullopt;
  return DeskewedScan::Guide{imu_.path(), motion_.velocity_to(imu_.filter().sensor_pose())};
}

std::optional<DeskewedScan> FrontEnd::prepare(const Cloud& scan, double spacing) {
  spacing_ = spacing;
  const Crop crop = {options_.min_range, std::min(max_range_, scale_.range_limit()), times_.earliest, times_.latest};
  // To first order, deskewing a voxel's mean by its mean time is the same as deskewing each of its points.
  Cloud thinned = cropped_and_thinned(scan, crop, spacing, times_.span > 0);
  for (double& time : thinned.times) time = times_.seconds_from_middle(time);
  if (thinned.size() < fewest_points) return std::nullopt;
  scale_.follow_reach(thinned);
  const std::optional<DeskewedScan::Guide> by_imu = guide();
  DeskewedScan prepared(std::move(thinned), times_, spacing, by_imu ? by_imu->velocity : motion_.velocity(), by_imu);
  if (motion_.updates() == 0) lock_if_planar(prepared);
  return prepared;
}

/// A planar scanner cannot see itself leave its plane, so it is taken not to.
void FrontEnd::lock_if_planar(const DeskewedScan& scan) {
  const Eigen::Vector3d upright = to_vector(upright_of_2d_scan(scan.surface().tree(), spacing_));
  if (upright.isZero() || !free_axes_.is_unlocked()) return;
  LockedAxes out_of_plane;
  out_of_plane.z = out_of_plane.roll = out_of_plane.pitch = true;
  const Eigen::Vector3d normal = (initial_.linear() * upright).normalized(), along = normal.unitOrthogonal();
  const Eigen::Matrix3d R_world_plane = (Eigen::Matrix3d() << along, normal.cross(along), normal).finished();
  free_axes_ = FreeAxes(out_of_plane, Eigen::Vector3d::Zero(), R_world_plane.transpose());
}

PosePrior FrontEnd::predicted() const {
  const PosePrior free = motion_.predicted(spacing_ > 0 ? spacing_ : 1);
  return {free_axes_.nearest(motion_.last(), free.mean()), free.covariance()};
}

MapMatch FrontEnd::find(DeskewedScan& scan, const VoxelMap& map, const std::optional<Uncertainty>& uncertainty) const {
  const PosePrior prior = predicted();
  if (!uncertainty) {
    MapMatch found = PoseSearch(map, scan, setting(prior), motion_, usual_).from_prediction();
    if (!imu_.guides() || usual_.is_met_by(found)) return found;
    scan.adopt(scan.expected_velocity(motion_.velocity()));
    MapMatch held = at_prediction(MapMatcher(map, scan, setting(prior)), free_axes_);
    if (!held.judgement.is_bad() && held.fit > clearly_better_fit * found.fit) return held;
    if (motion_.has_velocity()) scan.adopt(motion_.velocity_to(found.T_world_sensor));
    return found;
  }
  const Matrix6 wider = prior.covariance() + isotropic(uncertainty->angle, uncertainty->radius);
  return PoseSearch(map, scan, setting({prior.mean(), wider}), motion_, usual_).within(*uncertainty);
}

void FrontEnd::restart(DeskewedScan& first, DeskewedScan& second, const Pose& T_world_second) {
  const Vector6 velocity = motion_.velocity_to(T_world_second);
  if (imu_.guides() && first.is_guided()) {
    const Eigen::Vector3d missed = T_world_second.translation() - imu_.filter().sensor_pose().translation();
    auto [T_world_first, path] = imu_.restart(missed / motion_.clock().stamped());
    motion_.restart(T_world_first, velocity);
    expect_by_imu();
    first.follow({std::move(path), velocity});
    if (const auto by_imu = guide()) second.follow(*by_imu);
    return;
  }
  motion_.restart(motion_.last() * se3_exp((first.times().middle - first.times().reported) * velocity), velocity);
  first.adopt(first.is_guided() ? (Vector6() << 0, 0, 0, velocity.tail<3>()).finished() : velocity);
  second.adopt(velocity);
}

ImuGuide::Match FrontEnd::for_imu(const MapMatch& match) const {
  const Pose& T = match.T_world_sensor;
  // The match's own information allows for the roughest points, which is safe for a prior but would starve a filter.
  const double deviation = std::max(roughnesses_of_a_point * match.roughness, least_point_deviation);
  Matrix6 information = match.information * std::pow(point_deviation / deviation, 2);
  information = inverse_of(Matrix6::Identity() + information * match.ambiguity) * information;
  if (!free_axes_.is_unlocked()) {
    const Matrix6 basis = free_axes_.basis(T);
    const Matrix6 locked =
        Matrix6::Identity() - basis * solve_semidefinite(basis.transpose() * basis, Matrix6(basis.transpose()));
    information += locked.transpose() * locked / std::pow(0.01 * spacing_, 2);
  }
  return {T,
          information,
          match.is_blind ? match.judgement.verdict.weak_directions : std::vector<Vector6>(),
          unaided_,
          T.linear() * motion_.velocity_to(T).tail<3>(),
          spacing_};
}

ScanPose FrontEnd::accept(const MapMatch& match) {
  Pose T = match.T_world_sensor;
  const Matrix6 covariance = inverse_of(match.information + predicted().linearize(T).H) + match.ambiguity;
  map_turn_.reset();
  if (imu_.status() != ImuStatus::absent) {
    const Eigen::Matrix3d turn = imu_.update(for_imu(match), motion_.updates() == 0);
    if (imu_.guides()) T = free_axes_.nearest(T, imu_.filter().sensor_pose());
    if (imu_.guides() && free_axes_.is_unlocked()) map_turn_ = turn;
  }
  // The first scan of an odometry meets only itself.
  if (motion_.updates() > 0) usual_.add(match);
  motion_.update(T);
  scans_lost_ = 0;
  return reported(T, match.judgement.verdict, covariance);
}

ScanPose FrontEnd::reject(const MapMatch& match) {
  imu_.note_failure();
  return coasting(match.judgement.verdict);
}

ScanPose FrontEnd::skip() { return coasting({}); }

void FrontEnd::begin_segment(ScanPose& pose) {
  motion_.update(predicted().mean());
  imu_.begin_map();
  usual_ = {};
  scale_.forget_spacing();
  last_covariance_.setZero();
  scans_lost_ = 0;
  pose.segment = ++segment_;
  pose.step_covariance += pose.covariance;
}

void FrontEnd::place(const Pose& T_world_sensor) {
  segment_ += motion_.updates() > 0 ? 1 : 0;
  motion_.place(T_world_sensor);
  usual_ = {};
  scans_lost_ = 0;
  // Nothing but the map ties this pose to the last.
  const double jump = last_ ? gap_between(last_->T_world_sensor, T_world_sensor).translation : 0;
  last_covariance_ = last_ ? isotropic(1, jump) : Matrix6::Zero();
}

ScanPose FrontEnd::coasting(Verdict verdict) {
  ++scans_lost_;
  verdict.covariance = isotropic(1, std::max(scale_.reach(), 1.0));
  verdict.weak_directions.clear();
  const PosePrior prior = predicted();
  return reported(prior.mean(), verdict, prior.covariance());
}

ScanPose FrontEnd::reported(const Pose& T_world_middle, const Verdict& verdict, const Matrix6& covariance) {
  std::optional<ImuGuide::Outcome> by_imu;
  if (imu_.guides()) by_imu = imu_.outcome();
  const Pose T_middle_sensor =
      by_imu ? by_imu->T_middle_sensor : se3_exp((times_.reported - times_.middle) * motion_.velocity());
  ScanPose pose;
  static_cast<Verdict&>(pose) = in_cloud_frame(verdict, T_middle_sensor.inverse());
  pose.T_world_sensor = free_axes_.nearest(T_world_middle, T_world_middle * T_middle_sensor);
  if (times_.span > 0) {
    pose.point_time = times_.reported / times_.unit;
    pose.velocity = motion_.velocity() * times_.unit;
  }
  pose.matched = scans_lost_ == 0;
  pose.voxel_size = spacing_;
  pose.segment = segment_;
  const Pose T_sensor_last = pose.T_world_sensor.inverse() * (last_ ? last_->T_world_sensor : pose.T_world_sensor);
  const Matrix6 own = carried(covariance, T_middle_sensor.inverse());
  // The filter knows no step from before its own start.
  const bool filter_knows = by_imu && last_ && last_->inertial && last_->segment == segment_;
  const Matrix6 sum = filter_knows ? by_imu->step_covariance : own + carried(last_covariance_, T_sensor_last);
  pose.imu_status = imu_.status();
  if (by_imu) pose.inertial = std::move(by_imu->state);
  pose.step_covariance = (sum + sum.transpose()) / 2 + least_step_covariance(spacing_ > 0 ? spacing_ : 1);
  last_covariance_ = own;
  last_ = pose;
  return pose;
}

}  // namespace scanfactor
