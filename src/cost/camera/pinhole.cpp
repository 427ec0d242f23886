#include "cost/camera/pinhole.hpp"

#include "common/require.hpp"
#include "common/se3.hpp"

namespace scanfactor {

Pinhole checked(Pinhole camera) {
  require_positive("fx", camera.fx);
  require_positive("fy", camera.fy);
  require_option(true, "cx", camera.cx, "finite");
  require_option(true, "cy", camera.cy, "finite");
  camera.T_body_camera = made_rigid(camera.T_body_camera, "T_body_camera");
  return camera;
}

StereoPair checked(const StereoPair& cameras) { return {checked(cameras.left), checked(cameras.right)}; }

StereoPair rectified_pair(const Pinhole& left, double baseline) {
  require_positive("baseline", baseline);
  Pinhole right = left;
  right.T_body_camera = left.T_body_camera * translation_by({baseline, 0, 0});
  return {left, right};
}

}  // namespace scanfactor
