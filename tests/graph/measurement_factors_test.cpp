#include <gmock/gmock.h>
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>
#include <gtsam/slam/PoseTranslationPrior.h>
#include <gtsam/slam/ProjectionFactor.h>
#include <gtsam/slam/StereoFactor.h>

#include "scanfactor/graph/camera_factors.hpp"
#include "scanfactor/graph/check_derivatives.hpp"
#include "scanfactor/graph/matching_factor.hpp"
#include "scanfactor/graph/position_factors.hpp"
#include "support/camera_scenes.hpp"

namespace scanfactor {
namespace {

namespace noise = gtsam::noiseModel;
using fixtures::mounted_camera;
using fixtures::turned_poses;

gtsam::Values pose_and_landmark(const Pose& pose, const gtsam::Point3& landmark) {
  gtsam::Values values;
  values.insert(0, gtsam::Pose3(pose.matrix()));
  values.insert(1, landmark);
  return values;
}

gtsam::SharedNoiseModel huber_noise(int dimensions) {
  return noise::Robust::Create(noise::mEstimator::Huber::Create(1), noise::Isotropic::Sigma(dimensions, 1.5));
}

gtsam::Matrix system_of(const gtsam::NonlinearFactor& factor, const gtsam::Values& values) {
  return factor.linearize(values)->augmentedJacobian();
}

TEST(ReprojectionFactor, AgreesWithGtsamAndWithFiniteDifferences) {
  const Pinhole camera = mounted_camera();
  const gtsam::Cal3_S2::shared_ptr K(new gtsam::Cal3_S2(camera.fx, camera.fy, 0, camera.cx, camera.cy));
  for (const Pose& pose : turned_poses()) {
    for (const PixelMatch& match : fixtures::mono_matches(camera, pose, 5, 3)) {
      const gtsam::Values values = pose_and_landmark(pose, match.point);
      const ReprojectionFactor ours(0, 1, match.pixel, camera, huber_noise(2));
      const gtsam::GenericProjectionFactor<gtsam::Pose3, gtsam::Point3> theirs(
          match.pixel, huber_noise(2), 0, 1, K, gtsam::Pose3(camera.T_body_camera.matrix()));
      EXPECT_NEAR(ours.error(values), theirs.error(values), 1e-9);
      EXPECT_TRUE(system_of(ours, values).isApprox(system_of(theirs, values), 1e-9));
      EXPECT_EQ(check_derivatives(ours, values).message, "");
    }
  }
}

TEST(StereoReprojectionFactor, AgreesWithGtsamAndWithFiniteDifferences) {
  const Pinhole left = mounted_camera();
  const StereoPair cameras = rectified_pair(left, 0.3);
  const gtsam::Cal3_S2Stereo::shared_ptr K(new gtsam::Cal3_S2Stereo(left.fx, left.fy, 0, left.cx, left.cy, 0.3));
  StereoPair unrectified = cameras;
  unrectified.right.T_body_camera.rotate(Eigen::AngleAxisd(0.2, Eigen::Vector3d::UnitY()));
  for (const Pose& pose : turned_poses()) {
    for (const auto& [point, pixel, right, sigma] : fixtures::stereo_matches(cameras, pose, 5, 3)) {
      const gtsam::Values values = pose_and_landmark(pose, point);
      const StereoReprojectionFactor ours(0, 1, pixel, right.value(), cameras, noise::Unit::Create(4));
      const gtsam::GenericStereoFactor<gtsam::Pose3, gtsam::Point3> theirs({pixel.x(), right.value().x(), pixel.y()},
                                                                           noise::Unit::Create(3), 0, 1, K,
                                                                           gtsam::Pose3(left.T_body_camera.matrix()));
      // GTSAM's rows are the left column, the right column and the left row.
      EXPECT_TRUE(system_of(ours, values)({0, 2, 1}, Eigen::all).isApprox(system_of(theirs, values), 1e-9));
      EXPECT_NEAR(ours.unwhitenedError(values)[3],
                  fixtures::pixel_of(cameras.right, pose, point).y() - right.value().y(), 1e-9);
      const StereoReprojectionFactor verged(0, 1, pixel, right.value(), unrectified, huber_noise(4));
      EXPECT_EQ(check_derivatives(verged, values).message, "");
    }
  }
}

TEST(ReprojectionFactor, ALandmarkNeverGainsByPassingBehindTheCamera) {
  const Pinhole camera{500, 400};
  const ReprojectionFactor plain(0, 1, {50, 0}, camera, noise::Diagonal::Sigmas(gtsam::Vector2(0.5, 4)));
  const ReprojectionFactor robust(0, 1, {50, 0}, camera, huber_noise(2));
  const StereoReprojectionFactor stereo(0, 1, {50, 0}, {-50, 0}, rectified_pair(camera, 0.2), huber_noise(4));
  for (const auto* factor : std::vector<const gtsam::NonlinearFactor*>{&plain, &robust, &stereo}) {
    double previous = 0;
    for (const double depth : {1.0, 0.5, 0.1, 1e-2, 1e-9, 0.0, -1e-9, -1.0, -100.0}) {
      const gtsam::Values values = pose_and_landmark(Pose::Identity(), {0.1, 0, depth});
      EXPECT_GE(factor->error(values), previous) << depth;
      previous = factor->error(values);
      EXPECT_TRUE(system_of(*factor, values).allFinite()) << depth;
    }
    EXPECT_GT(previous, 100);
  }
}

TEST(TrackingCost, HasTheSystemOfGtsamsFactorsWithTheLandmarksHeld) {
  const Pinhole camera = mounted_camera();
  const gtsam::Cal3_S2::shared_ptr K(new gtsam::Cal3_S2(camera.fx, camera.fy, 0, camera.cx, camera.cy));
  const Pose pose = turned_poses()[2];
  const std::vector<PixelMatch> matches = fixtures::mono_matches(camera, pose, 50, 2);
  gtsam::Matrix expected = gtsam::Matrix::Zero(7, 7);
  for (const PixelMatch& match : matches) {
    const gtsam::GenericProjectionFactor<gtsam::Pose3, gtsam::Point3> oracle(
        match.pixel, noise::Unit::Create(2), 0, 1, K, gtsam::Pose3(camera.T_body_camera.matrix()));
    const gtsam::Matrix system = system_of(oracle, pose_and_landmark(pose, match.point));
    gtsam::Matrix rows(2, 7);
    rows << system.leftCols(6), system.rightCols(1);
    expected += rows.transpose() * rows;
  }
  TrackingOptions options;
  options.kernel = RobustKernel::none;
  const MatchingFactor factor(gtsam::Pose3(), 0, make_tracking_cost(camera, matches, options));
  EXPECT_TRUE(factor.linearize(pose_and_landmark(pose, {0, 0, 0}))->augmentedInformation().isApprox(expected, 1e-9));
}

TEST(TrackingCost, ServesThePairSolverAndTheMatchingFactor) {
  const StereoPair cameras = rectified_pair(mounted_camera(), 0.3);
  const Pose truth = turned_poses()[3];
  const auto cost = make_tracking_cost(cameras, fixtures::stereo_matches(cameras, truth, 200, 0));
  const gtsam::Pose3 body(truth.matrix());
  const gtsam::Pose3 start = body * gtsam::Pose3(gtsam::Rot3::Ypr(0.1, -0.05, 0.08), {0.3, -0.2, 0.4});
  const Solution solution = minimize(*cost, Pose(start.matrix()));
  EXPECT_TRUE(solution.converged);
  EXPECT_TRUE(solution.T_target_source.isApprox(truth, 1e-4));

  gtsam::NonlinearFactorGraph graph;
  graph.emplace_shared<MatchingFactor>(gtsam::Pose3(), 0, cost);
  gtsam::Values values;
  values.insert(0, start);
  EXPECT_TRUE(gtsam::LevenbergMarquardtOptimizer(graph, values).optimize().at<gtsam::Pose3>(0).equals(body, 1e-6));

  const gtsam::Pose3 keyframe(turned_poses()[2].matrix());
  values.update(0, keyframe * body);
  values.insert(1, keyframe);
  EXPECT_EQ(check_derivatives(MatchingFactor(1, 0, cost), values).message, "");
}

template <class BodyPose>
void expect_sound_position_factor(const BodyPose& pose, const typename BodyPose::Translation& position,
                                  const typename BodyPose::Translation& lever_arm) {
  gtsam::Values values;
  values.insert(0, pose);
  const auto sigmas = noise::Isotropic::Sigma(position.size(), 0.3);
  EXPECT_TRUE(system_of(PositionFactor<BodyPose>(0, position, sigmas), values)
                  .isApprox(system_of(gtsam::PoseTranslationPrior<BodyPose>(0, position, sigmas), values)));
  const PositionFactor<BodyPose> antenna(0, position, sigmas, lever_arm);
  EXPECT_TRUE(antenna.unwhitenedError(values).isApprox(pose.transformFrom(lever_arm) - position));
  EXPECT_EQ(check_derivatives(antenna, values).message, "");
}

TEST(PositionFactor, AgreesWithGtsamAndWithFiniteDifferences) {
  for (const Pose& pose : turned_poses())
    expect_sound_position_factor(gtsam::Pose3(pose.matrix()), {1, -2, 4}, {0.5, -0.3, 1.2});
  for (const double yaw : {0.0, 1.0, -2.2, 3.14})
    expect_sound_position_factor(gtsam::Pose2(3, 4, yaw), {1, -2}, {0.5, -0.3});
}

TEST(PositionFactor, ThreeAntennasFixAPoseInUtmCoordinates) {
  const gtsam::Pose3 truth(gtsam::Rot3::Ypr(2.5, 0.2, -0.1), {539719.26, 4065740.41, 120});
  gtsam::NonlinearFactorGraph graph;
  for (const gtsam::Point3& arm : {gtsam::Point3(1, 0, 1), gtsam::Point3(-1, 1, 1), gtsam::Point3(-1, -1, 1)}) {
    graph.emplace_shared<PositionFactor<gtsam::Pose3>>(0, truth * arm, noise::Isotropic::Sigma(3, 0.01), arm);
  }
  gtsam::Values start;
  start.insert(0, truth * gtsam::Pose3(gtsam::Rot3::Yaw(1), {5, -3, 2}));
  const auto found = gtsam::LevenbergMarquardtOptimizer(graph, start).optimize().at<gtsam::Pose3>(0);
  EXPECT_LT(truth.localCoordinates(found).norm(), 1e-6);
}

TEST(MeasurementFactors, CloneCompareAndPrintLikeGtsams) {
  const StereoPair cameras = rectified_pair(mounted_camera(), 0.3);
  gtsam::NonlinearFactorGraph all;
  for (const double x : {1, 2}) {
    all.add(ReprojectionFactor(0, 1, {x, 5}, cameras.left, huber_noise(2)));
    all.add(ReprojectionFactor(0, 1, {x, 5}, cameras.right, huber_noise(2)));
    all.add(StereoReprojectionFactor(0, 1, {3, 5}, {x, 5}, cameras, huber_noise(4)));
    all.add(PositionFactor<gtsam::Pose2>(0, {x, 5}, huber_noise(2)));
    all.add(PositionFactor<gtsam::Pose3>(0, {3, 4, 5}, huber_noise(3), {x, 0, 0}));
  }
  for (const auto& a : all) {
    for (const auto& b : all) EXPECT_EQ(a->equals(*b->clone()), a == b);
  }
  testing::internal::CaptureStdout();
  all.print();
  EXPECT_THAT(testing::internal::GetCapturedStdout(),
              testing::ContainsRegex("ReprojectionFactor at .1, 5.*StereoReprojectionFactor.*lever arm .2, 0, 0."));
}

TEST(MeasurementFactors, RefuseBadInputByName) {
  const auto refuses = [](const char* cause) {
    return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause));
  };
  EXPECT_THAT([] { ReprojectionFactor(0, 1, {1, 2}, mounted_camera(), huber_noise(3)); }, refuses("2 dimensions"));
  EXPECT_THAT([] { ReprojectionFactor(0, 1, {1, 2}, {500, -1}, huber_noise(2)); }, refuses("fy"));
  EXPECT_THAT([] { PositionFactor<gtsam::Pose2>(0, {NAN, 2}, huber_noise(2)); }, refuses("position"));
  EXPECT_THAT([] { PositionFactor<gtsam::Pose2>(0, {1, 2}, nullptr); }, refuses("noise"));
}

}  // namespace
}  // namespace scanfactor
