#include "scanfactor/odometry.hpp"

#include "common/parallel.hpp"
#include "odometry/map_odometry.hpp"

namespace scanfactor {

class Odometry::State : public MapOdometry {
 public:
  State(const OdometryOptions& options, const Pose& initial)
      : MapOdometry(options, initial, Memory::nearby), threads_(options.threads) {}

  int threads() const { return threads_; }

 private:
  int threads_;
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
  state_->front_end().predict(T_world_sensor, covariance);
}

void Odometry::add_imu(const ImuSample& sample) { state_->front_end().imu().add(sample); }
std::optional<Pose> Odometry::pose_at(double stamp) const { return state_->front_end().imu().pose_at(stamp); }

const VoxelMap& Odometry::map() const { return state_->map(); }

}  // namespace scanfactor
