#include "scanfactor/evaluation.hpp"

#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor {
namespace {

TEST(TrajectoryError, IgnoresARigidMotionButNotAStretch) {
  std::vector<Pose> truth, found;
  for (const Eigen::Vector3d& corner : {Eigen::Vector3d(1, 0, 0), {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}}) {
    truth.push_back(translation_by(corner));
    found.push_back(fixtures::nudge(20, 30, 100, 5, 6, 7) * translation_by(1.1 * corner));
  }
  EXPECT_NEAR(absolute_error(aligned_with(truth, found), truth).translation, 0.1, 1e-12);
  EXPECT_NEAR(relative_error(found, truth).translation, 0.1 * std::sqrt(2), 1e-12);
}

TEST(KittiDrift, IsTheErrorForEachUnitOfLength) {
  std::vector<Pose> truth, stretched, bent = {Pose::Identity()};
  for (int i = 0; i <= 3000; ++i) {
    truth.push_back(translation_by({0.1 * i, 0, 0}));
    stretched.push_back(translation_by({0.102 * i, 0, 0}));
    if (i > 0) bent.push_back(bent.back() * fixtures::nudge(0, 0, 0.001, 0.1, 0, 0));
  }
  EXPECT_NEAR(kitti_drift(stretched, truth)->translation, 0.02, 1e-4);
  EXPECT_NEAR(kitti_drift(bent, truth)->rotation, 0.01 * degree, 1e-4 * degree);
  EXPECT_FALSE(kitti_drift(stretched, truth, {400}));
}

TEST(TrajectoryError, RefusesCountsThatDiffer) {
  const std::vector<Pose> two(2, Pose::Identity()), three(3, Pose::Identity());
  const auto refused = fixtures::is_refused_for("2 poses but 3");
  EXPECT_THAT([&] { aligned_with(three, two); }, refused);
  EXPECT_THAT([&] { absolute_error(two, three); }, refused);
  EXPECT_THAT([&] { relative_error(two, three); }, refused);
  EXPECT_THAT([&] { kitti_drift(two, three); }, refused);
  EXPECT_THAT([&] { error_from_first_pose(two, three); }, refused);
}

}  // namespace
}  // namespace scanfactor
