#include "odometry/front_end.hpp"

#include <Eigen/Cholesky>
#include <utility>

#include "cloud/fields.hpp"
#include "cloud/misses.hpp"
#include "cloud/thinning.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/lidar/method_table.hpp"
#include "odometry/range_thinning.hpp"
#include "scan/flat_scan.hpp"

namespace scanfactor {
namespace {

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
  if (entry_of(method).family != Family::geometric) {
    throw std::invalid_argument(fmt::format(
        "method must be icp, plane, gicp, vgicp or ndt, not {}: the map keeps geometry alone", entry_of(method).name));
  }
}

FrontEnd::FrontEnd(const OdometryOptions& options, const Pose& initial)
    : options_(options),
      initial_(made_rigid(initial, "initial")),
      free_axes_(options.lock),
      motion_(initial_),
      scale_(options) {
  options.validate();
}

void FrontEnd::predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
  const Pose T = made_rigid(T_world_sensor, "the predicted pose");
  if (covariance && !(covariance->allFinite() && covariance->isApprox(covariance->transpose(), 1e-6) &&
                      covariance->llt().info() == Eigen::Success)) {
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

std::optional<DeskewedScan> FrontEnd::prepare(const Cloud& scan, double spacing) {
  Cloud thinned =
      thinned_between(scan, times_, spacing_ = spacing, options_.min_range, std::min(max_range_, scale_.range_limit()));
  if (thinned.size() < fewest_points) return std::nullopt;
  scale_.follow_reach(thinned);
  DeskewedScan prepared(std::move(thinned), times_, spacing, motion_.velocity());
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
  if (!uncertainty) return PoseSearch(map, scan, setting(prior), motion_, usual_).from_prediction();
  const Matrix6 wider = prior.covariance() + isotropic(uncertainty->angle, uncertainty->radius);
  return PoseSearch(map, scan, setting({prior.mean(), wider}), motion_, usual_).within(*uncertainty);
}

ScanPose FrontEnd::accept(const MapMatch& match) {
  const Matrix6 covariance =
      (match.information + predicted().linearize(match.T_world_sensor).H).inverse() + match.ambiguity;
  // The first scan of an odometry meets only itself.
  if (motion_.updates() > 0) usual_.add(match);
  motion_.update(match.T_world_sensor);
  scans_lost_ = 0;
  return reported(match.T_world_sensor, match.judgement.verdict, covariance);
}

ScanPose FrontEnd::reject(const MapMatch& match) { return coasting(match.judgement.verdict); }
ScanPose FrontEnd::skip() { return coasting({}); }

void FrontEnd::begin_segment(ScanPose& pose) {
  motion_.update(predicted().mean());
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
  const Pose T_middle_sensor = se3_exp((times_.reported - times_.middle) * motion_.velocity());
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
  const Matrix6 sum = own + carried(last_covariance_, T_sensor_last);
  pose.step_covariance = (sum + sum.transpose()) / 2 + least_step_covariance(spacing_ > 0 ? spacing_ : 1);
  last_covariance_ = own;
  last_ = pose;
  return pose;
}

}  // namespace scanfactor
