#include "cost/camera/bundle_model.hpp"

#include <gmock/gmock.h>

#include <Eigen/Cholesky>

#include "common/se3.hpp"
#include "cost/camera/bundle_projection.hpp"
#include "cost/camera/landmark_elimination.hpp"
#include "support/camera_scenes.hpp"

namespace scanfactor {
namespace {

class EachRotationForm : public testing::TestWithParam<RotationForm> {};

INSTANTIATE_TEST_SUITE_P(Bundle, EachRotationForm,
                         testing::Values(RotationForm::small_angle, RotationForm::rotation_vector,
                                         RotationForm::quaternion));

TEST_P(EachRotationForm, ProjectionGradientsMatchFiniteDifferencesAtLargeRotations) {
  constexpr double h = 1e-6;
  for (const Pose& start : fixtures::turned_poses()) {
    for (const double stepped : {0.0, 0.55}) {  // The latter takes a quaternion 144 degrees from its origin.
      const CameraState initial({so3_log(start.linear()), {0.3, -0.2, -6}, 600, -0.2, 0.05}, GetParam());
      CameraStep far_step = CameraStep::Zero();
      far_step.tail<3>().setConstant(stepped);
      const CameraState camera = initial.moved(far_step);
      EXPECT_LT((initial.step_to(camera) - far_step).norm(), 1e-12);

      const Eigen::Vector3d landmark(1, -2, 1.5);
      LandmarkGradients by_landmark;
      CameraGradients by_camera;
      camera.project(landmark, &by_landmark, &by_camera);
      for (int i = 0; i < 9; ++i) {
        const CameraStep step = h * CameraStep::Unit(i);
        const Eigen::Vector2d rise = camera.moved(step).project(landmark) - camera.moved(-step).project(landmark);
        EXPECT_TRUE(by_camera.row(i).transpose().isApprox(rise / (2 * h), 1e-6)) << "camera coordinate " << i;
      }
      for (int i = 0; i < 3; ++i) {
        const Eigen::Vector3d step = h * Eigen::Vector3d::Unit(i);
        const Eigen::Vector2d rise = camera.project(landmark + step) - camera.project(landmark - step);
        EXPECT_TRUE(by_landmark.row(i).transpose().isApprox(rise / (2 * h), 1e-6)) << "landmark coordinate " << i;
      }
    }
  }
}

TEST_P(EachRotationForm, StartsAtTheGivenRotationAndStaysOneAfterAnyStep) {
  const Eigen::Vector3d half_turn(0, pi, 0);
  const ParameterizedRotation rotation(GetParam(), half_turn);
  EXPECT_TRUE(rotation.matrix().isApprox(so3_exp(half_turn)));
  const ParameterizedRotation flung = rotation.moved({3, -4, 5});
  EXPECT_TRUE(flung.matrix().isUnitary());
  EXPECT_TRUE(flung.jacobian().allFinite());
}

TEST(Bundle, QuaternionDerivativeIsTheClosedForm) {
  const Eigen::Vector3d v(0.5, -0.6, 0.4);
  const Eigen::Vector3d a(1, 2, -3);
  const double w = std::sqrt(1 - v.squaredNorm());
  const Eigen::Matrix3d by_v =
      2 * (v.dot(a) * Eigen::Matrix3d::Identity() + v * a.transpose() - a * v.transpose() - w * skew(a));
  const Eigen::Vector3d by_w = 2 * (w * a + v.cross(a));
  const auto rotation = ParameterizedRotation(RotationForm::quaternion, Eigen::Vector3d::Zero()).moved(v);
  EXPECT_TRUE((-skew(rotation.matrix() * a) * rotation.jacobian()).isApprox(by_v - by_w * v.transpose() / w));
}

TEST(Bundle, EliminationGivesTheSchurComplementOfTheWholeSystem) {
  BundleProblem problem = fixtures::ring_bundle(1);
  problem.landmarks.resize(10);
  problem.observations.resize(50);
  problem.observations.push_back({2, 1, {30, -40}});  // A second sighting by the same camera.
  const std::vector<CameraState> cameras = camera_states(problem, RotationForm::rotation_vector);
  const auto first_of = [](std::size_t index, int size) { return static_cast<Eigen::Index>(index) * size; };

  Eigen::MatrixXd by_cameras = Eigen::MatrixXd::Zero(102, 108);
  Eigen::MatrixXd by_landmarks = Eigen::MatrixXd::Zero(102, 30);
  Eigen::VectorXd residuals(102);
  for (std::size_t i = 0; i < problem.observations.size(); ++i) {
    const auto& [camera, landmark, pixel] = problem.observations[i];
    LandmarkGradients by_landmark;
    CameraGradients by_camera;
    residuals.segment<2>(first_of(i, 2)) =
        cameras[camera].project(problem.landmarks[landmark], &by_landmark, &by_camera) - pixel;
    by_cameras.block<2, 9>(first_of(i, 2), first_of(camera, 9)) = by_camera.transpose();
    by_landmarks.block<2, 3>(first_of(i, 2), first_of(landmark, 3)) = by_landmark.transpose();
  }
  const Eigen::MatrixXd absorbed =
      (by_landmarks.transpose() * by_landmarks).llt().solve(by_landmarks.transpose() * by_cameras);
  const Eigen::MatrixXd reduced = by_cameras - by_landmarks * absorbed;

  LandmarkElimination elimination(problem);
  const std::vector<ReducedRow> rows = elimination.reduce(cameras, problem.landmarks);
  Eigen::MatrixXd H = Eigen::MatrixXd::Zero(108, 108);
  Eigen::VectorXd g(108);
  for (std::size_t camera = 0; camera < rows.size(); ++camera) {
    g.segment<9>(first_of(camera, 9)) = rows[camera].gradient;
    for (std::size_t i = 0; i < rows[camera].blocks.size(); ++i) {
      H.block<9, 9>(first_of(camera, 9), first_of(elimination.partners(camera)[i], 9)) = rows[camera].blocks[i];
    }
  }
  EXPECT_TRUE(Eigen::MatrixXd(H.selfadjointView<Eigen::Upper>()).isApprox(reduced.transpose() * reduced, 1e-7));
  EXPECT_TRUE(g.isApprox(reduced.transpose() * residuals, 1e-7));
}

TEST(Bundle, ALandmarkStaysInFrontOfDivergingRaysAndReturnsWhenTheyMeet) {
  const std::vector<CameraState> cameras = {{{{0, 0, 0}, {0, 0, 0}, 500}, RotationForm::small_angle},
                                            {{{0, 0, 0}, {-1, 0, 0}, 500}, RotationForm::small_angle}};
  std::vector<BundleObservation> seen = {{0, 0, {0, 0}}, {1, 0, {4, 0}}};
  Eigen::Vector3d landmark(0.3, 0.2, -5);
  EXPECT_NEAR(LandmarkCost(seen.data(), seen.data() + 2, cameras).settle(landmark), 4, 1e-3);
  EXPECT_LT(landmark.z(), -1e6);
  seen[1].pixel.x() = -50;
  LandmarkCost(seen.data(), seen.data() + 2, cameras).settle(landmark);
  EXPECT_TRUE(landmark.isApprox(Eigen::Vector3d(0, 0, -10), 1e-6));
}

TEST(Bundle, CostCountsALandmarkBehindItsCamera) {
  BundleProblem problem{{BundleCamera{}}, {{2, 0, -2}, {2, 0, 2}}, {{0, 0, {4, 0}}, {0, 1, {4, 0}}}};
  EXPECT_DOUBLE_EQ(bundle_cost(problem), (3 * 3 + 5 * 5) / 2.0);

  using testing::HasSubstr;
  using testing::ThrowsMessage;
  problem.landmarks[1].z() = 0;
  EXPECT_THAT([&] { bundle_cost(problem); }, ThrowsMessage<std::invalid_argument>(HasSubstr("landmark 1")));
  problem.observations[1].camera = 5;
  EXPECT_THAT([&] { bundle_cost(problem); }, ThrowsMessage<std::invalid_argument>(HasSubstr("camera 5")));
}

}  // namespace
}  // namespace scanfactor
