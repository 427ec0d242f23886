// The camera and position factors share a file because each file that includes GTSAM is slow to compile.
#include <gtsam/nonlinear/Values.h>

#include <array>

#include "camera/pinhole.hpp"
#include "graph/gtsam_compat.hpp"
#include "scanfactor/graph/camera_factors.hpp"
#include "scanfactor/graph/position_factors.hpp"
#include "support/require.hpp"
#include "support/se3.hpp"

namespace scanfactor {
namespace {

void require_noise_of(std::size_t dimensions, const gtsam::SharedNoiseModel& noise) {
  if (noise && noise->dim() == dimensions) return;
  throw std::invalid_argument(
      fmt::format("noise must have {} dimensions, not {}", dimensions, noise ? noise->dim() : 0));
}

template <class Vector>
void require_all_finite(std::string_view name, const Vector& vector) {
  for (const double entry : vector) require_option(true, name, entry, "finite");
}

template <class Matrix>
bool within(double tolerance, const Matrix& a, const Matrix& b) {
  return (a - b).cwiseAbs().maxCoeff() <= tolerance;
}

bool within(double tolerance, const Pinhole& a, const Pinhole& b) {
  return within(tolerance, Eigen::Vector4d(a.fx, a.fy, a.cx, a.cy), Eigen::Vector4d(b.fx, b.fy, b.cx, b.cy)) &&
         within(tolerance, a.T_body_camera.matrix(), b.T_body_camera.matrix());
}

template <class Vector>
std::string spelled(const Vector& vector) {
  std::string text;
  for (const double entry : vector) text += fmt::format("{}{}", text.empty() ? "(" : ", ", entry);
  return text + ")";
}

struct Sighting {
  const Pinhole& camera;
  const Pixel& pixel;
};

template <int Views>
gtsam::Vector reprojection_residual(const gtsam::NoiseModelFactor& factor, const std::array<Sighting, Views>& sightings,
                                    const gtsam::Values& values, const OptionalJacobians& H) {
  const auto pose = values.at<gtsam::Pose3>(factor.front());
  const Eigen::Matrix3d R_body_world = pose.rotation().transpose();
  const Eigen::Vector3d point = R_body_world * (values.at<gtsam::Point3>(factor.back()) - pose.translation());

  gtsam::Vector residual(2 * Views);
  gtsam::Vector ceiling(2 * Views);
  Eigen::Matrix<double, 2 * Views, 3> by_point;
  bool in_front = true;
  for (int i = 0; i < Views; ++i) {
    const Projection view = project(sightings[i].camera, point);
    in_front = in_front && view.depth > 0;
    residual.segment<2>(2 * i) = view.pixel - sightings[i].pixel;
    ceiling.segment<2>(2 * i) = ceiling_residual(sightings[i].camera);
    by_point.template middleRows<2>(2 * i) = view.by_point;
  }
  const auto& noise = *factor.noiseModel();
  const bool inside =
      in_front && noise.squaredMahalanobisDistance(residual) < noise.squaredMahalanobisDistance(ceiling);
  if (!inside) {
    residual = ceiling;
    by_point.setZero();
  }
  if (H) {
    H->resize(2);
    (*H)[0].resize(2 * Views, 6);
    (*H)[0] << by_point * skew(point), -by_point;
    (*H)[1] = by_point * R_body_world;
  }
  return residual;
}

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

ReprojectionFactor::ReprojectionFactor(gtsam::Key pose, gtsam::Key landmark, const Pixel& pixel, const Pinhole& camera,
                                       const gtsam::SharedNoiseModel& noise)
    : NoiseModelFactor(noise, gtsam::KeyVector{pose, landmark}), pixel_(pixel), camera_(checked(camera)) {
  require_noise_of(2, noise);
  require_all_finite("pixel", pixel);
}

gtsam::Vector ReprojectionFactor::unwhitenedError(const gtsam::Values& values, OptionalJacobians H) const {
  return reprojection_residual<1>(*this, {Sighting{camera_, pixel_}}, values, H);
}

gtsam::NonlinearFactor::shared_ptr ReprojectionFactor::clone() const {
  return make_gtsam_shared<ReprojectionFactor>(*this);
}

bool ReprojectionFactor::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* twin = dynamic_cast<const ReprojectionFactor*>(&other);
  return twin != nullptr && NoiseModelFactor::equals(other, tolerance) && within(tolerance, pixel_, twin->pixel_) &&
         within(tolerance, camera_, twin->camera_);
}

void ReprojectionFactor::print(const std::string& prefix, const gtsam::KeyFormatter& formatter) const {
  NoiseModelFactor::print(prefix + "ReprojectionFactor at " + spelled(pixel_), formatter);
}

StereoReprojectionFactor::StereoReprojectionFactor(gtsam::Key pose, gtsam::Key landmark, const Pixel& left,
                                                   const Pixel& right, const StereoPair& cameras,
                                                   const gtsam::SharedNoiseModel& noise)
    : NoiseModelFactor(noise, gtsam::KeyVector{pose, landmark}),
      left_(left),
      right_(right),
      cameras_(checked(cameras)) {
  require_noise_of(4, noise);
  require_all_finite("left", left);
  require_all_finite("right", right);
}

gtsam::Vector StereoReprojectionFactor::unwhitenedError(const gtsam::Values& values, OptionalJacobians H) const {
  return reprojection_residual<2>(*this, {Sighting{cameras_.left, left_}, Sighting{cameras_.right, right_}}, values, H);
}

gtsam::NonlinearFactor::shared_ptr StereoReprojectionFactor::clone() const {
  return make_gtsam_shared<StereoReprojectionFactor>(*this);
}

bool StereoReprojectionFactor::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* twin = dynamic_cast<const StereoReprojectionFactor*>(&other);
  return twin != nullptr && NoiseModelFactor::equals(other, tolerance) && within(tolerance, left_, twin->left_) &&
         within(tolerance, right_, twin->right_) && within(tolerance, cameras_.left, twin->cameras_.left) &&
         within(tolerance, cameras_.right, twin->cameras_.right);
}

void StereoReprojectionFactor::print(const std::string& prefix, const gtsam::KeyFormatter& formatter) const {
  NoiseModelFactor::print(prefix + "StereoReprojectionFactor at " + spelled(left_) + " and " + spelled(right_),
                          formatter);
}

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
  const auto* twin = dynamic_cast<const PositionFactor*>(&other);
  return twin != nullptr && NoiseModelFactor::equals(other, tolerance) &&
         within(tolerance, position_, twin->position_) && within(tolerance, lever_arm_, twin->lever_arm_);
}

template <class BodyPose>
void PositionFactor<BodyPose>::print(const std::string& prefix, const gtsam::KeyFormatter& formatter) const {
  NoiseModelFactor::print(prefix + "PositionFactor at " + spelled(position_) + " with lever arm " + spelled(lever_arm_),
                          formatter);
}

template class PositionFactor<gtsam::Pose2>;
template class PositionFactor<gtsam::Pose3>;

}  // namespace scanfactor
