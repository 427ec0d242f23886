// Linearizes 2,000 matches as one tracking cost, and as 2,000 of GTSAM's factors, on one thread.
#include "scanfactor/tracking.hpp"

#include <benchmark/benchmark.h>
#include <gtsam/nonlinear/Values.h>
#include <gtsam/slam/ProjectionFactor.h>
#include <gtsam/slam/StereoFactor.h>

#include "support/camera_scenes.hpp"

namespace scanfactor {
namespace {

constexpr int match_count = 2000;
constexpr double baseline = 0.3;

/// The camera is the body, which is the cheapest case for GTSAM.
struct TrackingScene {
  explicit TrackingScene(bool stereo)
      : matches(stereo ? fixtures::stereo_matches(cameras, pose, match_count, 1)
                       : fixtures::mono_matches(cameras.left, pose, match_count, 1)) {}

  StereoPair cameras = rectified_pair({520, 480, 320, 240}, baseline);
  Pose pose = fixtures::turned_poses()[2];
  std::vector<PixelMatch> matches;
};

void tracking_cost(benchmark::State& state, bool stereo, bool robust) {
  const TrackingScene scene(stereo);
  TrackingOptions options;
  if (!robust) options.kernel = RobustKernel::none;
  const auto cost = make_tracking_cost(scene.cameras, scene.matches, options);
  while (state.KeepRunning()) benchmark::DoNotOptimize(cost->linearize(scene.pose));
}

gtsam::SharedNoiseModel pixel_noise(int dimensions, bool robust) {
  using namespace gtsam::noiseModel;
  if (!robust) return Unit::Create(dimensions);
  return Robust::Create(mEstimator::Huber::Create(TrackingOptions().kernel_scale), Unit::Create(dimensions));
}

void gtsam_factors(benchmark::State& state, bool stereo, bool robust) {
  using gtsam::Point3;
  using gtsam::Pose3;
  const TrackingScene scene(stereo);
  const Pinhole& left = scene.cameras.left;
  const gtsam::Cal3_S2::shared_ptr K(new gtsam::Cal3_S2(left.fx, left.fy, 0, left.cx, left.cy));
  const gtsam::Cal3_S2Stereo::shared_ptr pair(
      new gtsam::Cal3_S2Stereo(left.fx, left.fy, 0, left.cx, left.cy, baseline));
  const auto noise = pixel_noise(stereo ? 3 : 2, robust);

  gtsam::Values values;
  values.insert(0, Pose3(scene.pose.matrix()));
  std::vector<std::unique_ptr<gtsam::NonlinearFactor>> factors;
  for (const auto& [point, pixel, right, sigma] : scene.matches) {
    const gtsam::Key landmark = values.size();
    values.insert(landmark, point);
    if (right) {
      const gtsam::StereoPoint2 seen(pixel.x(), right->x(), pixel.y());
      factors.push_back(std::make_unique<gtsam::GenericStereoFactor<Pose3, Point3>>(seen, noise, 0, landmark, pair));
    } else {
      factors.push_back(std::make_unique<gtsam::GenericProjectionFactor<Pose3, Point3>>(pixel, noise, 0, landmark, K));
    }
  }
  while (state.KeepRunning()) {
    for (const auto& factor : factors) benchmark::DoNotOptimize(factor->linearize(values));
  }
}

BENCHMARK_CAPTURE(tracking_cost, mono, false, false);
BENCHMARK_CAPTURE(gtsam_factors, mono, false, false);
BENCHMARK_CAPTURE(tracking_cost, mono_huber, false, true);
BENCHMARK_CAPTURE(gtsam_factors, mono_huber, false, true);
BENCHMARK_CAPTURE(tracking_cost, stereo, true, false);
BENCHMARK_CAPTURE(gtsam_factors, stereo, true, false);
BENCHMARK_CAPTURE(tracking_cost, stereo_huber, true, true);
BENCHMARK_CAPTURE(gtsam_factors, stereo_huber, true, true);

}  // namespace
}  // namespace scanfactor

BENCHMARK_MAIN();
