#include "scanfactor/global.hpp"

#include <set>

#include "scanfactor/keypoints.hpp"
#include "simulation/random.hpp"
#include "support/box_scenes.hpp"
#include "support/expectations.hpp"
#include "support/files.hpp"
#include "support/instruction_sets.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

const Pose far_and_askew = translation_by({539719.26, 4065740.41, 120}) * nudge(100, -70, 115, 0, 0, 0);

testing::AssertionResult finds(const Cloud& target, const Cloud& source, const Pose& frame, const Pose& truth,
                               double length, const GlobalOptions& options = {}) {
  const GlobalAlignment found = align_globally(target, transformed(source, frame), options);
  if (!found.trusted()) return testing::AssertionFailure() << to_string(found.status) << ", support " << found.support;
  return is_near(found.T_target_source * frame, truth, length, 0.3);
}

TEST(Descriptors, AreTheSameInAnyFrameAndUnitOnEveryInstructionSet) {
  const Cloud cloud = small_set().clouds[0];
  const Keypoints plain = describe_keypoints(Scan(cloud, {1.0}));
  ASSERT_GT(plain.points.size(), 500);
  Cloud millimetres = cloud;
  for (Eigen::Vector3d& point : millimetres.points) point *= 1000;
  for (const std::int64_t target : instruction_sets()) {
    const InstructionSet chosen(target);
    const Keypoints turned = describe_keypoints(Scan(transformed(millimetres, far_and_askew), {1000.0}));
    const std::vector<PointMatch> matches = match_keypoints(plain, turned);
    const auto right = std::count_if(matches.begin(), matches.begin() + 300, [](const PointMatch& match) {
      return (far_and_askew.inverse() * match.source / 1000 - match.target).norm() < 1;
    });
    EXPECT_GT(right, 150) << hwy::TargetName(target);
  }
}

TEST(Descriptors, AreMatchedAsByComparingEachWithEach) {
  simulation::Random random(1);
  const auto made_up = [&](int count) {
    Keypoints keypoints;
    for (int i = 0; i < count; ++i) {
      keypoints.points.emplace_back(i, 0, 0);
      for (float& value : keypoints.descriptors.emplace_back()) value = static_cast<float>(random.uniform(0, 1));
    }
    return keypoints;
  };
  const Keypoints target = made_up(37), source = made_up(301);
  const auto nearest = [](const Descriptor& query, const Keypoints& among) {
    const auto distance = [&](const Descriptor& other) {
      return (Eigen::VectorXf::Map(query.data(), 32) - Eigen::VectorXf::Map(other.data(), 32)).norm();
    };
    return static_cast<double>(
        std::min_element(among.descriptors.begin(), among.descriptors.end(),
                         [&](const auto& a, const auto& b) { return distance(a) < distance(b); }) -
        among.descriptors.begin());
  };
  std::set<std::pair<double, double>> expected;
  for (int i = 0; i < 37; ++i) expected.emplace(i, nearest(target.descriptors[i], source));
  for (int i = 0; i < 301; ++i) expected.emplace(nearest(source.descriptors[i], target), i);
  for (const std::int64_t instructions : instruction_sets()) {
    const InstructionSet chosen(instructions);
    std::set<std::pair<double, double>> found;
    for (const PointMatch& match : match_keypoints(target, source)) found.emplace(match.target.x(), match.source.x());
    EXPECT_EQ(found, expected);
  }
}

TEST(EstimatePoses, SurvivesNinetyNinePercentWrongMatches) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    simulation::Random random(seed);
    const auto point = [&] {
      return Eigen::Vector3d{random.uniform(-20, 20), random.uniform(-20, 20), random.uniform(-5, 5)};
    };
    const bool upright = seed % 2 == 0;
    const Pose truth = upright ? nudge(0, 0, 170, 5, 6, 7) : far_and_askew;
    std::vector<PointMatch> matches;
    for (int i = 0; i < 2000; ++i) {
      const Eigen::Vector3d source = point();
      matches.push_back({truth * (i % 100 == 50 ? Eigen::Vector3d(source + point() / 300) : point()), source});
    }
    const std::vector<PoseHypothesis> poses = estimate_poses(matches, 0.2, upright);
    ASSERT_FALSE(poses.empty());
    EXPECT_TRUE(is_near(poses[0].T_target_source, truth, 0.05, 0.3)) << seed;
    EXPECT_EQ(poses[0].inliers, 20);
  }
  EXPECT_THAT([] { estimate_poses({}, 0); }, is_refused_for("tolerance"));
  EXPECT_THAT([] { estimate_poses({{{NAN, 0, 0}, {0, 0, 0}}}, 1); }, is_refused_for("finite"));
}

TEST(AlignGlobally, FindsAStreetARoomAndASmallObjectHoweverTheyLie) {
  const ScanSet street = small_set(Scene::street, 5), room = small_set(Scene::room, 8);
  EXPECT_TRUE(finds(street.clouds[0], street.clouds[4], far_and_askew, street.T_target_source(0, 4), 0.05));
  EXPECT_TRUE(finds(room.clouds[0], room.clouds[7], far_and_askew, room.T_target_source(0, 7), 0.02));
  ScanSet model = room;
  for (const int i : {0, 7}) {
    for (Eigen::Vector3d& point : model.clouds[i].points) point /= 100;
    model.poses[i].translation() /= 100;
  }
  EXPECT_TRUE(finds(model.clouds[0], model.clouds[7], far_and_askew, model.T_target_source(0, 7), 2e-4));
}

TEST(AlignGlobally, FindsASparseScanInADenseMapEitherWayRound) {
  const ScanSet set = small_set(Scene::street, 60);
  Cloud map;
  for (std::size_t i = 0; i < set.clouds.size(); i += 2) {
    for (const Eigen::Vector3d& point : set.clouds[i].points) map.points.push_back(set.poses[i] * point);
  }
  EXPECT_TRUE(finds(map, set.clouds[41], far_and_askew, set.poses[41], 0.05));
  const GlobalAlignment back = align_globally(Scan(set.clouds[41]), Scan(map, {0.5}));
  EXPECT_TRUE(back.trusted());
  EXPECT_TRUE(is_near(back.T_target_source.inverse(), set.poses[41], 0.05, 0.3));
}

TEST(AlignGlobally, SearchesOnlyYawAndPositionIfUpright) {
  const ScanSet set = small_set(Scene::street, 4);
  GlobalOptions options;
  options.upright = options.lock.roll = options.lock.pitch = true;
  const Cloud source = transformed(set.clouds[3], nudge(0, 0, 140, 30, -20, 4));
  const GlobalAlignment found = align_globally(set.clouds[0], source, options);
  EXPECT_TRUE(found.trusted());
  EXPECT_NEAR(found.T_target_source(2, 2), 1, 1e-12);
  EXPECT_TRUE(is_near(found.T_target_source * nudge(0, 0, 140, 30, -20, 4), set.T_target_source(0, 3), 0.05, 0.3));
  EXPECT_FALSE(align_globally(set.clouds[0], transformed(source, nudge(90, 0, 0, 0, 0, 0)), options).trusted());
}

TEST(AlignGlobally, GivesBothPosesOfASymmetricRoomAndTrustsNeither) {
  Solids hall = office();
  hall.erase(hall.begin() + 4, hall.begin() + 9);
  hall.erase(hall.begin() + 6, hall.end());
  for (const double side : {-1, 1}) {
    hall.emplace_back(simulation::Shape::box, Eigen::Vector3d(3 * side, 3.2 * side, 0), Eigen::Vector3d(2, 1.5, 3));
  }
  const Pose a = translation_by({0, 0, 1}), b = translation_by({0, 0, 1.1}) * nudge(0, 0, 30, 0, 0, 0);
  const GlobalAlignment found = align_globally(cast(hall, a, 0), cast(hall, b, 1));
  ASSERT_EQ(found.status, Status::ambiguous);
  const Pose truth = a.inverse() * b, other = nudge(0, 0, 180, 0, 0, 0) * truth;
  const bool first_is_true = is_near(found.T_target_source, truth, 0.05, 1);
  EXPECT_TRUE(is_near(found.T_target_source, first_is_true ? truth : other, 0.05, 1));
  EXPECT_TRUE(is_near(found.T_alternative.value(), first_is_true ? other : truth, 0.05, 1));
}

TEST(AlignGlobally, TrustsNoPoseBetweenDifferentPlacesOrAlongACorridor) {
  const Simulator street({Scene::street, 1000, 32, 360});
  for (std::size_t i = 0; i < 800; i += 100)
    EXPECT_FALSE(align_globally(street.scan(i), street.scan(i + 150)).trusted()) << i;
  const ScanSet corridor = small_set(Scene::corridor, 4);
  EXPECT_FALSE(align_globally(corridor.clouds[0], corridor.clouds[3]).trusted());
}

TEST(AlignGlobally, GivesTheSameBitsAtAnyThreadCount) {
  const ScanSet set = small_set(Scene::street, 6);
  GlobalOptions alone;
  alone.threads = 1;
  EXPECT_EQ(align_globally(set.clouds[0], set.clouds[5]).T_target_source.matrix(),
            align_globally(set.clouds[0], set.clouds[5], alone).T_target_source.matrix());
}

TEST(AlignGlobally, CopesWithCloudsThatShowNothingAndRefusesBadOptions) {
  const Cloud scan = small_set().clouds[0];
  Cloud point, line, plane;
  point.points = {{1, 2, 3}};
  for (int i = 0; i < 2500; ++i) {
    line.points.emplace_back(i, 1, 1);
    plane.points.emplace_back(i % 50, i / 50, 1);
  }
  for (const Cloud* cloud : {&point, &line, &plane}) {
    for (const GlobalAlignment& found : {align_globally(*cloud, *cloud), align_globally(scan, *cloud)}) {
      EXPECT_FALSE(found.trusted());
      EXPECT_TRUE(found.T_target_source.matrix().allFinite() && found.covariance.allFinite());
    }
  }
  GlobalOptions locked, sweeping;
  locked.lock.z = true;
  sweeping.cost.method = Method::ct_icp;
  EXPECT_THAT([&] { align_globally(scan, scan, locked); }, is_refused_for("lock"));
  EXPECT_THAT([&] { align_globally(scan, scan, sweeping); }, is_refused_for("initial pose"));
  EXPECT_THAT([&] { align_globally(scan, Cloud()); }, is_refused_for("the source"));
}

TEST(AlignGlobally, FindsRealPairs) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* name : {"multi/facade", "sequences/kaist03"}) {
    const ScanSet set = real_set(name);
    // The local method's pose is a closer reference than the published one.
    const Pose local = align(set.clouds[0], set.clouds[5], set.T_target_source(0, 5)).T_target_source;
    EXPECT_TRUE(finds(set.clouds[0], set.clouds[5], far_and_askew, local, 0.05)) << name;
  }
}

}  // namespace
}  // namespace scanfactor::fixtures
