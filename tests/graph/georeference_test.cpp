#include "scanfactor/graph/georeference.hpp"

#include <gmock/gmock.h>

#include "common/se3.hpp"

namespace scanfactor {
namespace {

const Pose T_utm_map = translation_by({539719.26, 4065740.41, 120}) * se3_exp(Vector6{0, 0, 2.9, 0, 0, 0});

/// Scans 5 m apart, each tied to the next, and turning by `turn` at each.
Refinement chain_of_scans(double turn, std::size_t count = 20) {
  Refinement chain;
  chain.poses = {se3_exp(Vector6{0, 0, 0.3, 1, 2, 3})};
  chain.pieces = {{0}};
  for (std::size_t scan = 1; scan < count; ++scan) {
    chain.poses.push_back(chain.poses.back() * se3_exp(Vector6{0, 0, turn, 5, 0, 0}));
    chain.pairs.push_back({{Status::converged, 1e-8 * Matrix6::Identity(), {}, 1, 1}, scan - 1, scan});
    chain.pieces[0].push_back(scan);
  }
  return chain;
}

std::vector<MeasuredPosition> antenna_positions(const Refinement& truth, const Eigen::Vector3d& arm = {0, 0, 0}) {
  std::vector<MeasuredPosition> positions;
  positions.reserve(truth.poses.size());
  for (const Pose& pose : truth.poses) positions.push_back({positions.size(), T_utm_map * pose * arm, 0.05});
  return positions;
}

void expect_at_truth(const Georeference& result, const Refinement& truth, double tolerance) {
  EXPECT_TRUE(result.trusted());
  for (std::size_t i = 0; i < truth.poses.size(); ++i) {
    ASSERT_LT(se3_log(result.poses[i].inverse() * T_utm_map * truth.poses[i]).norm(), tolerance) << "scan " << i;
  }
}

TEST(Georeference, FindsUtmFromALocalFrameThroughALeverArmAndOutliers) {
  const Refinement map = chain_of_scans(0.1);
  GeoreferenceOptions options;
  options.lever_arm = {-0.8, 0.2, 0.5};
  std::vector<MeasuredPosition> positions = antenna_positions(map, options.lever_arm);
  positions[0].position.setZero();
  positions[7].position.x() += 30;
  const Georeference result = georeference(map, positions, options);
  expect_at_truth(result, map, 1e-3);
  EXPECT_NEAR(result.misses[7], 600, 1);
}

TEST(Georeference, AStraightDriveStaysUprightAndOnePositionOnlyShifts) {
  const Refinement map = chain_of_scans(0);
  expect_at_truth(georeference(map, antenna_positions(map)), map, 1e-4);
  const Pose moved = georeference(map, {{4, {100, 200, 300}, 1}}).poses[4];
  EXPECT_TRUE(moved.translation().isApprox(Eigen::Vector3d(100, 200, 300)));
  EXPECT_TRUE(moved.linear().isApprox(map.poses[4].linear(), 1e-9));
}

TEST(Georeference, PositionsSettleWhatMatchingCouldNot) {
  const Refinement truth = chain_of_scans(0.1);
  Refinement map = truth;
  const Pose slip = truth.poses[12] * translation_by({2, 0, 0}) * truth.poses[12].inverse();
  for (std::size_t i = 12; i < 20; ++i) map.poses[i] = slip * map.poses[i];
  map.pieces = {{0}, {12}};
  map.pairs[11].status = Status::degenerate;
  map.pairs[11].covariance(3, 3) = 100;
  expect_at_truth(georeference(map, antenna_positions(truth)), truth, 1e-3);
  map.pairs[11].status = Status::no_overlap;
  expect_at_truth(georeference(map, antenna_positions(truth)), truth, 1e-3);
}

TEST(Georeference, TakesOutTheDriftOfALongDrive) {
  // Each pair's heading is off by one standard deviation, always the same way, which adds up to tens of metres.
  const Refinement truth = chain_of_scans(0.002, 600);
  const Georeference result = georeference(chain_of_scans(0.0021, 600), antenna_positions(truth));
  expect_at_truth(result, truth, 0.1);
}

TEST(Georeference, DoubtsAHeadingThatThePositionsLeaveOpen) {
  const Refinement map = chain_of_scans(0);
  const auto with_two_neighbours = [&](double sigma) {
    std::vector<MeasuredPosition> positions = antenna_positions(map);
    positions.resize(2);
    positions[0].sigma = positions[1].sigma = sigma;
    return georeference(map, positions);
  };
  // Two positions 5 m apart fix the heading to sigma * sqrt(2) / 5, which is 10 degrees at a sigma of 0.617.
  EXPECT_TRUE(with_two_neighbours(0.61).trusted());
  EXPECT_FALSE(with_two_neighbours(0.62).fixes_heading);
  EXPECT_FALSE(georeference(map, {antenna_positions(map)[4]}).trusted());
}

TEST(Georeference, DoubtsPositionsInAnotherUnitAndRefusesBadOnes) {
  const Refinement map = chain_of_scans(0.1);
  std::vector<MeasuredPosition> feet = antenna_positions(map);
  for (MeasuredPosition& measured : feet) measured.position /= 0.3048;
  EXPECT_FALSE(georeference(map, feet).consistent);
  EXPECT_THROW(georeference(map, {}), std::invalid_argument);
  feet[0].scan = 20;
  EXPECT_THAT([&] { georeference(map, feet); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("scan 20")));
}

TEST(Georeference, BelievesEachAxisAsFarAsItsCovarianceSays) {
  const Refinement map = chain_of_scans(0.1);
  std::vector<MeasuredPosition> positions = antenna_positions(map);
  for (MeasuredPosition& measured : positions) measured.position.z() += measured.scan % 2 == 0 ? 2 : -2;
  EXPECT_FALSE(georeference(map, positions).consistent);
  for (MeasuredPosition& measured : positions)
    measured.covariance = Eigen::Vector3d(0.0025, 0.0025, 4).asDiagonal().toDenseMatrix();
  const Georeference result = georeference(map, positions);
  expect_at_truth(result, map, 0.5);
  EXPECT_NEAR(result.median_miss, 1, 0.2);
  positions[3].covariance = -Eigen::Matrix3d::Identity();
  EXPECT_THAT([&] { georeference(map, positions); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("scan 3")));
}

}  // namespace
}  // namespace scanfactor
