#include "cost/camera/bundle_model.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "common/se3.hpp"
#include "cost/camera/bundle_projection.hpp"

namespace scanfactor {

CameraState::CameraState(const BundleCamera& camera, RotationForm form)
    : rotation_(form, camera.rotation),
      translation_(camera.translation),
      focal_length_(camera.focal_length),
      k1_(camera.k1),
      k2_(camera.k2) {}

BundleCamera CameraState::camera() const {
  return {so3_log(rotation_.matrix()), translation_, focal_length_, k1_, k2_};
}

CameraState CameraState::moved(const CameraStep& step) const {
  CameraState next = *this;
  next.focal_length_ += step[0];
  next.k1_ += step[1];
  next.k2_ += step[2];
  next.translation_ += step.segment<3>(3);
  next.rotation_ = rotation_.moved(step.tail<3>());
  return next;
}

CameraStep CameraState::step_to(const CameraState& other) const {
  CameraStep step;
  step << other.focal_length_ - focal_length_, other.k1_ - k1_, other.k2_ - k2_, other.translation_ - translation_,
      rotation_.step_to(other.rotation_);
  return step;
}

std::vector<CameraState> camera_states(const BundleProblem& problem, RotationForm form) {
  std::vector<CameraState> states;
  states.reserve(problem.cameras.size());
  for (const BundleCamera& camera : problem.cameras) states.emplace_back(camera, form);
  return states;
}

void check_indices(const BundleProblem& problem) {
  for (std::size_t i = 0; i < problem.observations.size(); ++i) {
    const auto check = [i](const char* kind, std::size_t index, std::size_t count) {
      if (index < count) return;
      throw std::invalid_argument(fmt::format("observation {} is of {} {}, but there are {}", i, kind, index, count));
    };
    check("camera", problem.observations[i].camera, problem.cameras.size());
    check("landmark", problem.observations[i].landmark, problem.landmarks.size());
  }
}

double bundle_cost(const BundleProblem& problem) {
  check_indices(problem);
  const std::vector<CameraState> cameras = camera_states(problem, RotationForm::small_angle);
  double sum = 0;
  for (const auto& [camera, landmark, pixel] : problem.observations) {
    sum += (cameras[camera].project(problem.landmarks[landmark]) - pixel).squaredNorm();
    if (!std::isfinite(sum)) {
      throw std::invalid_argument(fmt::format(
          "camera {} has no finite error for landmark {}: its depth is 0, or a number is too large or not finite",
          camera, landmark));
    }
  }
  return sum / 2;
}

}  // namespace scanfactor
