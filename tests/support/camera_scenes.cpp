#include "support/camera_scenes.hpp"

#include "common/se3.hpp"
#include "simulation/random.hpp"

namespace scanfactor::fixtures {
namespace {

using simulation::Random;

Pixel pixel_noise(Random& random, double sigma) { return sigma * Pixel{random.normal(), random.normal()}; }

Eigen::Vector3d within_cube(Random& random, double reach) {
  return {random.uniform(-reach, reach), random.uniform(-reach, reach), random.uniform(-reach, reach)};
}

Pixel bundle_pixel(const BundleCamera& camera, const Eigen::Vector3d& landmark) {
  const Pixel p = -(so3_exp(camera.rotation) * landmark + camera.translation).hnormalized();
  return camera.focal_length * (1 + camera.k1 * std::pow(p.norm(), 2) + camera.k2 * std::pow(p.norm(), 4)) * p;
}

}  // namespace

Pinhole mounted_camera() { return {520, 480, 320, 240, se3_exp(Vector6{-1.2, 1.1, -1.3, 0.3, -0.1, 0.4})}; }

std::vector<Pose> turned_poses() {
  return {Pose::Identity(), se3_exp(Vector6{0.1, -0.2, 0.3, 1, 2, 3}), se3_exp(Vector6{1.2, 0.9, -1.4, -4, 2, 1}),
          se3_exp(Vector6{-1.8, 1.8, 1.83, 5, -3, 2})};
}

Pixel pixel_of(const Pinhole& camera, const Pose& T_world_body, const Eigen::Vector3d& point) {
  Eigen::Matrix3d K;
  K << camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1;
  return (K * ((T_world_body * camera.T_body_camera).inverse() * point)).hnormalized();
}

std::vector<PixelMatch> stereo_matches(const StereoPair& cameras, const Pose& T_world_body, int count, double noise) {
  Random random(1);
  std::vector<PixelMatch> matches(count);
  for (PixelMatch& match : matches) {
    const Eigen::Vector3d ray{random.uniform(-0.6, 0.6), random.uniform(-0.5, 0.5), 1};
    match.point = T_world_body * cameras.left.T_body_camera * (random.uniform(2, 30) * ray);
    match.pixel = pixel_of(cameras.left, T_world_body, match.point) + pixel_noise(random, noise);
    match.right_pixel = pixel_of(cameras.right, T_world_body, match.point) + pixel_noise(random, noise);
  }
  return matches;
}

std::vector<PixelMatch> mono_matches(const Pinhole& camera, const Pose& T_world_body, int count, double noise) {
  std::vector<PixelMatch> matches = stereo_matches({camera, camera}, T_world_body, count, noise);
  for (PixelMatch& match : matches) match.right_pixel.reset();
  return matches;
}

BundleProblem ring_bundle(double noise) {
  constexpr std::size_t cameras = 12;
  Random random(2);
  BundleProblem problem;
  for (std::size_t i = 0; i < cameras; ++i) {
    const Eigen::Vector3d turn(0, 2 * pi * static_cast<double>(i) / cameras - pi, 0);
    const Eigen::Vector3d rotation = turn + within_cube(random, 0.2);
    problem.cameras.push_back({rotation, Eigen::Vector3d(0, 0, -7) + within_cube(random, 1), 600, -0.1, 0.02});
  }
  for (std::size_t landmark = 0; landmark < 150; ++landmark) {
    const Eigen::Vector3d position = within_cube(random, 2);
    for (std::size_t view = 0; view < 5; ++view) {
      const std::size_t camera = (landmark + view) % cameras;
      problem.observations.push_back(
          {camera, landmark, bundle_pixel(problem.cameras[camera], position) + pixel_noise(random, noise)});
    }
    problem.landmarks.emplace_back(position + within_cube(random, 0.2));
  }
  for (BundleCamera& camera : problem.cameras) {
    camera = {camera.rotation + within_cube(random, 0.1), camera.translation + within_cube(random, 0.2), 570, 0, 0};
  }
  return problem;
}

}  // namespace scanfactor::fixtures
