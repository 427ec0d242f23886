#include "scanfactor/graph/camera_factors.hpp"

#include <gtsam/geometry/Pose3.h>
#include <gtsam/nonlinear/Values.h>

#include <array>

#include "common/se3.hpp"
#include "cost/camera/pinhole.hpp"
#include "graph/factors/measurement.hpp"
#include "graph/gtsam_compat.hpp"

namespace scanfactor {
namespace {

bool are_alike(double tolerance, const Pinhole& a, const Pinhole& b) {
  return within(tolerance, Eigen::Vector4d(a.fx, a.fy, a.cx, a.cy), Eigen::Vector4d(b.fx, b.fy, b.cx, b.cy)) &&
         within(tolerance, a.T_body_camera.matrix(), b.T_body_camera.matrix());
}

struct CameraView {
  const Pinhole& camera;
  const Pixel& pixel;
};

template <int Views>
gtsam::Vector reprojection_residual(const gtsam::NoiseModelFactor& factor,
                                    const std::array<CameraView, Views>& sightings, const gtsam::Values& values,
                                    const OptionalJacobians& H) {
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

}  // namespace

ReprojectionFactor::ReprojectionFactor(gtsam::Key pose, gtsam::Key landmark, const Pixel& pixel, const Pinhole& camera,
                                       const gtsam::SharedNoiseModel& noise)
    : NoiseModelFactor(noise, gtsam::KeyVector{pose, landmark}), pixel_(pixel), camera_(checked(camera)) {
  require_noise_of(2, noise);
  require_all_finite("pixel", pixel);
}

gtsam::Vector ReprojectionFactor::unwhitenedError(const gtsam::Values& values, OptionalJacobians H) const {
  return reprojection_residual<1>(*this, {CameraView{camera_, pixel_}}, values, H);
}

gtsam::NonlinearFactor::shared_ptr ReprojectionFactor::clone() const {
  return make_gtsam_shared<ReprojectionFactor>(*this);
}

bool ReprojectionFactor::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* factor = dynamic_cast<const ReprojectionFactor*>(&other);
  return factor != nullptr && NoiseModelFactor::equals(other, tolerance) && within(tolerance, pixel_, factor->pixel_) &&
         are_alike(tolerance, camera_, factor->camera_);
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
  return reprojection_residual<2>(*this, {CameraView{cameras_.left, left_}, CameraView{cameras_.right, right_}}, values,
                                  H);
}

gtsam::NonlinearFactor::shared_ptr StereoReprojectionFactor::clone() const {
  return make_gtsam_shared<StereoReprojectionFactor>(*this);
}

bool StereoReprojectionFactor::equals(const gtsam::NonlinearFactor& other, double tolerance) const {
  const auto* factor = dynamic_cast<const StereoReprojectionFactor*>(&other);
  return factor != nullptr && NoiseModelFactor::equals(other, tolerance) && within(tolerance, left_, factor->left_) &&
         within(tolerance, right_, factor->right_) && are_alike(tolerance, cameras_.left, factor->cameras_.left) &&
         are_alike(tolerance, cameras_.right, factor->cameras_.right);
}

void StereoReprojectionFactor::print(const std::string& prefix, const gtsam::KeyFormatter& formatter) const {
  NoiseModelFactor::print(prefix + "StereoReprojectionFactor at " + spelled(left_) + " and " + spelled(right_),
                          formatter);
}

}  // namespace scanfactor
