// Samples of a scan, what is made only for the points that they meet, and how align() grows them.

#include "registration/pair.hpp"
#include "support/box_scenes.hpp"
#include "support/expectations.hpp"
#include "support/instruction_sets.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

ScanSet dense_street() {
  SimulationOptions sensor;
  sensor.scans = 2;
  return simulated_set(sensor);
}

AlignOptions sampling(std::optional<int> size, Method method = Method::gicp) {
  AlignOptions options;
  options.scan.voxel_size = 0.25;
  options.sample_size = size;
  options.cost.method = method;
  return options;
}

/// align()'s result, with the size at which the sample ended, and the number of thinned points.
std::pair<PairAlignment, std::size_t> aligned_with_sizes(const Cloud& target, const Cloud& source,
                                                         const AlignOptions& options) {
  const Schedule schedule(std::vector{&target, &source}, options);
  const Pyramid fixed(target, schedule.recipe(), "target"), moving(source, schedule.recipe(), "source");
  const Pose start = fixed.T_cloud_origin().inverse() * moving.T_cloud_origin();
  PairAlignment found = align_pair(fixed, moving, start, schedule, schedule.solver());
  found.T_target_source = fixed.T_cloud_origin() * found.T_target_source * moving.T_cloud_origin().inverse();
  return {found, moving.surface().size()};
}

TEST(Sample, HasItsShareOfEachPartOfTheScene) {
  const Scan scan(dense_street().clouds[0], {0.25}), sample = scan.sample(1000);
  ASSERT_EQ(sample.size(), 1000U);
  const double share = 1000.0 / static_cast<double>(scan.size());
  ASSERT_LT(share, 0.2);
  for (std::size_t i = 0; i < scan.size(); i += 101) {
    const auto count_in = [&](const Scan& some) {
      return static_cast<double>(some.nearest(scan.points()[i], some.size(), 8).size());
    };
    // A random sample would be off by the root of the count in one place of three.
    const double expected = share * count_in(scan);
    ASSERT_NEAR(count_in(sample), expected, 2 + 1.5 * std::sqrt(expected));
  }
  EXPECT_EQ(scan.sample(scan.size() + 1).size(), scan.size());
  EXPECT_THAT([&] { scan.sample(0); }, is_refused_for("count"));
}

TEST(Sample, HasTheNormalsOfItsScanBitForBitWhicheverIsFittedFirst) {
  const Cloud cloud = small_set().clouds[0];
  for (const std::int64_t target : instruction_sets()) {
    const InstructionSet chosen(target);
    const Scan whole(cloud, {0.3}), sample = Scan(cloud, {0.3}).sample(whole.size() / 7);
    for (std::size_t i = 0; i < sample.size(); ++i) {
      const std::size_t same = whole.nearest(sample.points()[i]).at(0);
      ASSERT_EQ(sample.points()[i], whole.points()[same]);
      ASSERT_EQ(sample.normals()[i], whole.normals()[same]) << hwy::TargetName(target);
    }
  }
}

TEST(Sample, KeepsTheCovariancesThatItsCloudCameWith) {
  Cloud cloud = small_set().clouds[0];
  for (const Eigen::Vector3d& point : cloud.points)
    cloud.covariances.emplace_back(static_cast<float>(0.01 + 0.001 * point.norm()) * Eigen::Matrix3f::Identity());
  const Scan whole(cloud, {0.3}), sample = whole.sample(whole.size() / 5);
  for (std::size_t i = 0; i < sample.size(); ++i)
    ASSERT_EQ(sample.covariances()[i], whole.covariances()[whole.nearest(sample.points()[i]).at(0)]);
}

TEST(Sample, IsASourceForAlign) {
  const ScanSet set = dense_street();
  const Alignment found = align(Scan(set.clouds[0], {0.25}), Scan(set.clouds[1], {0.25}).sample(3000));
  EXPECT_TRUE(found.trusted()) << to_string(found.status);
  EXPECT_TRUE(is_near(found.T_target_source, set.poses[0].inverse() * set.poses[1], 0.02, 0.05));
}

TEST(Normals, OfAPlaneAreFoundAmongManyEqualPoints) {
  Cloud cloud;
  for (int x = 0; x < 30; ++x) {
    for (int y = 0; y < 30; ++y) cloud.points.emplace_back(x, y, 5);
  }
  cloud.points.insert(cloud.points.end(), 500, {15.5, 15, 5});
  cloud.points.insert(cloud.points.end(), 500, {15, 15.5, 5});
  for (const std::int64_t target : instruction_sets()) {
    const InstructionSet chosen(target);
    const std::vector<Eigen::Vector3f> normals = estimate_normals(cloud);
    for (std::size_t i = 0; i < 900; ++i) ASSERT_NEAR(normals[i].z(), -1, 1e-4) << i << hwy::TargetName(target);
    for (const Eigen::Vector3f& normal : normals) ASSERT_NEAR(normal.norm(), 1, 1e-4);
  }
}

class SampledCost : public testing::TestWithParam<Method> {};

TEST_P(SampledCost, DoesNotDependOnWhatTheTargetHasMadeBefore) {
  const ScanSet set = small_set();
  CostOptions options;
  options.method = GetParam();
  const Scan fresh(set.clouds[0], {0.3}), used(set.clouds[0], {0.3}), source(set.clouds[1], {0.3});
  const Pose T = set.T_target_source(0, 1);
  const auto whole = make_cost(used, source, options);
  EXPECT_EQ(whole->size(), source.size());
  const Linearization of_all = whole->linearize(T);
  const Linearization a = make_cost(fresh, source.sample(1000), options)->linearize(T);
  const Linearization b = make_cost(used, source.sample(1000), options)->linearize(T);
  EXPECT_EQ(a.H, b.H);
  EXPECT_EQ(a.g, b.g);
  const double share = 1000.0 / static_cast<double>(source.size());
  EXPECT_LT(relative_error(a.H.bottomRightCorner<3, 3>(), share * of_all.H.bottomRightCorner<3, 3>()), 0.15);
}

TEST_P(SampledCost, AlignsWithinTheDeviationOfAllPointsAndAtAnyThreadCount) {
  const ScanSet set = dense_street();
  AlignOptions options = sampling({}, GetParam());
  const auto [found, thinned] = aligned_with_sizes(set.clouds[0], set.clouds[1], options);
  EXPECT_LT(found.judgement.sample_size, thinned);
  const Alignment all = align(set.clouds[0], set.clouds[1], Pose::Identity(), sampling(0, GetParam()));
  options.threads = 1;
  const Alignment sampled = align(set.clouds[0], set.clouds[1], Pose::Identity(), options);
  EXPECT_TRUE(is_near(sampled.T_target_source, found.T_target_source, 1e-12, 1e-10));
  EXPECT_TRUE(sampled.trusted());
  EXPECT_NEAR(sampled.fit, all.fit, 0.05);
  const double deviation = std::sqrt(sampled.covariance.diagonal().tail<3>().sum());
  EXPECT_LT(gap_between(sampled.T_target_source, all.T_target_source).translation, 2 * deviation);
}

INSTANTIATE_TEST_SUITE_P(Methods, SampledCost, testing::ValuesIn(geometric_methods), name_of_method);

/// A corridor along x that runs out of sight, in which only the door frame faces that way.
Solids corridor(bool has_door_frame) {
  Solids solids = {box_between({-200, -2, -1.7}, {200, 2, -1.5}), box_between({-200, -2, 1.5}, {200, 2, 1.7}),
                   box_between({-200, -2.2, -1.7}, {200, -2, 1.7}), box_between({-200, 2, -1.7}, {200, 2.2, 1.7})};
  if (has_door_frame) solids.push_back(box_between({3.0, 0.5, -1.5}, {3.3, 2, 1.5}));
  return solids;
}

TEST(SampleSize, GrowsUntilItHoldsTheOneDoorFrameOfACorridor) {
  const Pose truth = nudge(0, 0, 1, 0.15, 0.05, 0);
  const Beams beams = {64, -25, 25, 900, 10};
  const Cloud target = cast(corridor(true), Pose::Identity(), 1, beams);
  const Cloud source = cast(corridor(true), truth, 2, beams);
  AlignOptions options = sampling(100);
  options.scan.voxel_size = 0.1;
  const PairAlignment found = aligned_with_sizes(target, source, options).first;
  EXPECT_TRUE(found.judgement.verdict.trusted());
  options.sample_size = 0;
  const Alignment all = align(target, source, Pose::Identity(), options);
  EXPECT_TRUE(is_near(all.T_target_source, truth, 0.03, 0.05));
  EXPECT_TRUE(is_near(found.T_target_source, all.T_target_source, 0.005, 0.05));
  EXPECT_GT(found.judgement.sample_size, 100U);
}

TEST(SampleSize, IsAllPointsBeforeAPoseIsRefusedOrCalledDegenerate) {
  const Cloud bare = cast(corridor(false), Pose::Identity(), 1);
  const auto [degenerate, thinned] =
      aligned_with_sizes(bare, cast(corridor(false), Pose::Identity(), 2), sampling(200));
  EXPECT_EQ(degenerate.judgement.verdict.status, Status::degenerate);
  EXPECT_EQ(degenerate.judgement.sample_size, thinned);
  const auto [wrong, in_street] = aligned_with_sizes(bare, dense_street().clouds[0], sampling(200));
  EXPECT_TRUE(wrong.judgement.is_bad());
  EXPECT_EQ(wrong.judgement.sample_size, in_street);
}

TEST(SampleSize, OfZeroIsAllPoints) {
  const ScanSet set = dense_street();
  const auto [found, thinned] = aligned_with_sizes(set.clouds[0], set.clouds[1], sampling(0));
  EXPECT_EQ(found.judgement.sample_size, thinned);
  EXPECT_THAT([&] { sampling(-1).validate(); }, is_refused_for("sample_size"));
}

}  // namespace
}  // namespace scanfactor::fixtures
