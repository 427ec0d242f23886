#include "scanfactor/odometry.hpp"

#include "cloud/range_crop.hpp"
#include "common/parallel.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "cost/lidar/method_table.hpp"
#include "odometry/map_odometry.hpp"

namespace scanfactor {

void OdometryOptions::validate() const {
  if (voxel_size) require_within("voxel_size", *voxel_size, 1e-9, 1e9);
  check_range_crop(*this);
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

class Odometry::State : public MapOdometry {
 public:
  State(const OdometryOptions& options, const Pose& initial) : MapOdometry(options, initial, Memory::nearby) {}

  int threads() const { return options_.threads; }
};

Odometry::Odometry(const OdometryOptions& options, const Pose& initial)
    : state_(std::make_unique<State>(options, initial)) {}
Odometry::Odometry(Odometry&&) noexcept = default;
Odometry& Odometry::operator=(Odometry&&) noexcept = default;
Odometry::~Odometry() = default;

ScanPose Odometry::track(const Cloud& scan, std::optional<double> stamp) {
  ScanPose pose;
  with_threads(state_->threads(), [&] { pose = state_->track(scan, stamp); });
  return pose;
}

void Odometry::predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
  state_->predict(T_world_sensor, covariance);
}

void Odometry::add_imu(const ImuSample& sample) { state_->add_imu(sample); }
std::optional<Pose> Odometry::pose_at(double stamp) const { return state_->pose_at(stamp); }

const VoxelMap& Odometry::map() const { return state_->map(); }

}  // namespace scanfactor
