#include "scanfactor/graph/position_factors.hpp"

#include <gtsam/nonlinear/Values.h>

#include "common/se3.hpp"
#include "graph/factors/measurement.hpp"
#include "graph/gtsam_compat.hpp"

namespace scanfactor {
namespace {

// A step is taken in the body's frame, so it reaches the world through R.
gtsam::Matrix antenna_jacobian(const gtsam::Pose2& pose, const gtsam::Point2& lever_arm) {
  const Eigen::Matrix2d R = pose.rotation().matrix();
  return (gtsam::Matrix23() << R, R * Eigen::Vector2d(-lever_arm.y(), lever_arm.x())).finished();
}

gtsam::Matrix antenna_jacobian(const gtsam::Pose3& pose, const gtsam::Point3& lever_arm) {
  const Eigen::Matrix3d R = pose.rotation().matrix();
  return (gtsam::Matrix36() << -R * skew(lever_arm), R).finished();
}

}  // namespace

template <class BodyPose>
PositionFactor<BodyPose>::PositionFactor(gtsam::Key pose, const Point& position, const gtsam::SharedNoiseModel& noise,
                                         const Point& lever_arm)
    : NoiseModelFactor(noise, gtsam::KeyVector{pose}), position_(position), lever_arm_(lever_arm) {
  require_noise_of(Point::RowsAtCompileTime, noise);
  require_all_finite("position", position);
  require_all_finite("lever_arm", lever_arm);
}

template <class BodyPose>
gtsam::Vector PositionFactor<BodyPose>::unwhitenedError(const gtsam::Values& values, OptionalJacobians H) const {
  const auto pose = values.at<BodyPose>(front());
  if (H) H->assign(1, antenna_jacobian(pose, lever_arm_));
  // The two large numbers of UTM coordinates cancel before the small one is added.
  return pose.translation() - position_ + pose.rotation().matrix() * lever_arm_;
}

template <class BodyPose>
gtsam::NonlinearFactor::shared_ptr PositionFactor<BodyPose>::clone() const {
  return make_gtsam_shared<PositionFactor>(*this);
}

template <class BodyPose>
bool PositionFactor<BodyPose>::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* factor = dynamic_cast<const PositionFactor*>(&other);
  return factor != nullptr && NoiseModelFactor::equals(other, tolerance) &&
         within(tolerance, position_, factor->position_) && within(tolerance, lever_arm_, factor->lever_arm_);
}

template <class BodyPose>
void PositionFactor<BodyPose>::print(const std::string& prefix, const gtsam::KeyFormatter& formatter) const {
  NoiseModelFactor::print(prefix + "PositionFactor at " + spelled(position_) + " with lever arm " + spelled(lever_arm_),
                          formatter);
}

template class PositionFactor<gtsam::Pose2>;
template class PositionFactor<gtsam::Pose3>;

}  // namespace scanfactor
