#include "scanfactor/align.hpp"

#include <set>

#include "support/expectations.hpp"
#include "support/files.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

/// Point to point snaps one scan's sampling pattern onto the other's, which biases it by a share of a voxel.
constexpr double icp_error = 0.1;

class EachAlignment : public testing::TestWithParam<Method> {
 protected:
  EachAlignment() { options.cost.method = GetParam(); }

  static testing::AssertionResult is_right(const Pose& found, const Pose& expected) {
    return GetParam() == Method::icp ? is_near(found, expected, icp_error, 0.3) : is_near(found, expected, 0.02, 0.1);
  }

  const ScanSet set = small_set();
  const Cloud& target = set.clouds[0];
  const Cloud& source = set.clouds[1];
  const Pose truth = set.T_target_source(0, 1);
  const Pose start = truth * nudge(3, -3, 8, 0.6, -0.4, 0.2);
  AlignOptions options;
};

INSTANTIATE_TEST_SUITE_P(, EachAlignment, testing::ValuesIn(geometric_methods), testing::PrintToStringParamName());

TEST_P(EachAlignment, FindsThePoseAndReportsItsScale) {
  const Alignment found = align(target, source, start, options);
  EXPECT_EQ(found.status, Status::converged);
  EXPECT_TRUE(is_right(found.T_target_source, truth));
  EXPECT_GT(found.scale.levels, 1);

  options.scan.voxel_size = found.scale.voxel_size;
  options.levels = found.scale.levels;
  options.cost.max_distance = found.scale.max_distance;
  options.cost.resolution = found.scale.resolution;
  options.cost.kernel_scale = found.scale.kernel_scale;
  EXPECT_EQ(align(target, source, start, options).T_target_source.matrix(), found.T_target_source.matrix());
}

TEST(Align, NamesAnNdtResolutionThatNoCellCouldFill) {
  const ScanSet set = small_set();
  AlignOptions options;
  options.cost.method = Method::ndt;
  options.scan.voxel_size = 0.5;
  options.cost.resolution = 0.3;
  EXPECT_THAT([&] { align(set.clouds[0], set.clouds[1], Pose::Identity(), options); }, is_refused_for("resolution"));
}

TEST_P(EachAlignment, TrustsAStartThatIsAlreadyRight) {
  const Alignment found = align(target, target, Pose::Identity(), options);
  EXPECT_EQ(found.status, Status::converged);
  EXPECT_TRUE(is_near(found.T_target_source, Pose::Identity(), 0.005, 0.05));
}

TEST_P(EachAlignment, WorksWithEveryPointAndWithKeptMatches) {
  options.scan.voxel_size = 0;
  options.solver.matches = {1e-4, 1e-3, true};
  const Alignment found = align(target, source, start, options);
  EXPECT_EQ(found.status, Status::converged);
  EXPECT_TRUE(is_near(found.T_target_source, truth, GetParam() == Method::icp ? 0.15 : 0.03, 0.3));
}

TEST_P(EachAlignment, DoesNotDependOnTheFrames) {
  const Pose utm = translation_by({539719.26, 4065740.41, 120}) * nudge(0, 0, 40, 0, 0, 0);
  for (const Pose& frame : {utm, nudge(0, 90, 0, 0, 0, 0)}) {
    const Alignment in_map = align(transformed(target, frame), source, frame * start, options);
    EXPECT_TRUE(in_map.trusted());
    EXPECT_TRUE(is_right(in_map.T_target_source, frame * truth));
    const Alignment both =
        align(transformed(target, frame), transformed(source, frame), frame * start * frame.inverse(), options);
    EXPECT_TRUE(both.trusted());
    EXPECT_TRUE(is_right(frame.inverse() * both.T_target_source * frame, truth));
  }
}

TEST_P(EachAlignment, NeedsNoTuningForTheUnitOfLength) {
  for (const double scale : {0.01, 1000.0}) {
    std::vector<Cloud> clouds = set.clouds;
    for (Cloud& cloud : clouds) {
      for (Eigen::Vector3d& point : cloud.points) point *= scale;
    }
    Pose guess = start;
    guess.translation() *= scale;
    Alignment found = align(clouds[0], clouds[1], guess, options);
    found.T_target_source.translation() /= scale;
    EXPECT_TRUE(found.trusted());
    EXPECT_TRUE(is_right(found.T_target_source, truth));
  }
}

TEST_P(EachAlignment, IgnoresStrayPoints) {
  std::vector<Cloud> clouds(2);
  for (std::size_t i = 0; i < 2; ++i) {
    std::vector<Eigen::Vector3d>& points = clouds[i].points = set.clouds[i].points;
    points.insert(points.begin(), {{NAN, 0, 0}, {INFINITY, 1, 1}, {1e9, -1e9, 1e9}, {1e300, 1e300, 0}, {3e38, 0, 0}});
    points.insert(points.end(), 3 * points.size(), Eigen::Vector3d::Zero());
    points.insert(points.end(), 2000, set.clouds[i].points[100]);
  }
  const Alignment found = align(clouds[0], clouds[1], start, options);
  EXPECT_TRUE(found.trusted());
  EXPECT_TRUE(is_right(found.T_target_source, truth));
}

TEST_P(EachAlignment, AWildPointInBothCloudsDoesNotPinTheRotation) {
  std::vector<Cloud> clouds(2);
  clouds[0].points = target.points;
  clouds[1].points = source.points;
  clouds[0].points.push_back(start * clouds[1].points.emplace_back(1e5, -1e5, 1e5));
  options.levels = 1;
  options.cost.kernel = RobustKernel::none;
  const Pose without = align(target, source, start, options).T_target_source;
  EXPECT_TRUE(is_near(align(clouds[0], clouds[1], start, options).T_target_source, without, 0.02, 0.1));
}

TEST_P(EachAlignment, GivesTheSameBitsAtAnyThreadCount) {
  options.threads = 1;
  const Alignment alone = align(target, source, start, options);
  for (const int threads : {2, 7}) {
    options.threads = threads;
    const Alignment found = align(target, source, start, options);
    EXPECT_EQ(found.T_target_source.matrix(), alone.T_target_source.matrix());
    EXPECT_EQ(found.covariance, alone.covariance);
  }
}

TEST_P(EachAlignment, DoubtsCloudsOfAFewPoints) {
  for (const int count : {1, 2, 4, 15}) {
    Cloud few;
    few.points.assign(target.points.begin(), target.points.begin() + count);
    for (const Alignment& found :
         {align(few, source, truth, options), align(target, few, truth, options), align(few, few, truth, options)}) {
      EXPECT_FALSE(found.trusted());
      EXPECT_TRUE(found.T_target_source.matrix().allFinite() && found.covariance.allFinite());
    }
  }
}

TEST_P(EachAlignment, AlignsRealScans) {
  SKIP_WITHOUT_REAL_DATA();
  const ScanSet real = real_pair();
  const Alignment found = align(real.clouds[0], real.clouds[1], Pose::Identity(), options);
  EXPECT_TRUE(found.trusted());
  EXPECT_TRUE(is_near(found.T_target_source, real.poses[1], 0.05, 1));
}

Eigen::Vector3d roll_pitch_yaw(const Pose& T) {
  return {std::atan2(T(2, 1), T(2, 2)), -std::asin(T(2, 0)), std::atan2(T(1, 0), T(0, 0))};
}

TEST(Align, HoldsAnySetOfLockedAxes) {
  const ScanSet set = small_set(Scene::room);
  const Pose frame = nudge(20, -30, 50, 1, 2, 3);
  const Cloud target = transformed(set.clouds[0], frame);
  const Pose truth = frame * set.T_target_source(0, 1);
  const auto coordinates = [](const Pose& T) { return (Vector6() << T.translation(), roll_pitch_yaw(T)).finished(); };
  for (const unsigned bits : {1U, 2U, 4U, 8U, 16U, 32U, 28U, 35U, 56U, 7U, 63U}) {
    const auto locked = [&](unsigned k) { return (bits >> k & 1U) != 0; };
    Vector6 guess = coordinates(truth);
    for (int k = 0; k < 6; ++k) guess[k] += locked(k) ? 0.001 : 0.05;
    Pose start = translation_by(guess.head<3>());
    start.linear() = so3_exp({0, 0, guess[5]}) * so3_exp({0, guess[4], 0}) * so3_exp({guess[3], 0, 0});
    AlignOptions options;
    options.lock = {locked(0), locked(1), locked(2), locked(3), locked(4), locked(5)};

    const Alignment found = align(target, set.clouds[1], start, options);
    EXPECT_TRUE(found.trusted()) << bits;
    for (int k = 0; k < 6; ++k) {
      EXPECT_NEAR(coordinates(found.T_target_source)[k], locked(k) ? guess[k] : coordinates(truth)[k],
                  locked(k) ? 1e-12 : 0.01)
          << bits;
    }
  }
}

TEST(Align, MatchesTwoDimensionalScans) {
  SimulationOptions sensor;
  sensor.scene = Scene::room;
  sensor.scans = 2;
  sensor.rings = 41;  // Ring 24 is level.
  ScanSet set = simulated_set(sensor);
  for (Cloud& cloud : set.clouds) {
    Cloud level;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      if (cloud.rings[i] == 24) level.points.emplace_back(cloud.points[i].x(), cloud.points[i].y(), 0);
    }
    cloud = level;
  }
  for (const Method method : geometric_methods) {
    AlignOptions options;
    options.cost.method = method;
    options.lock.z = options.lock.roll = options.lock.pitch = true;
    const Alignment found =
        align(set.clouds[0], set.clouds[1], set.T_target_source(0, 1) * nudge(0, 0, 4, 0.15, -0.1, 0), options);
    EXPECT_EQ(found.status, Status::converged) << entry_of(method).name;
    EXPECT_TRUE(
        is_near(found.T_target_source, set.T_target_source(0, 1), method == Method::icp ? icp_error : 0.03, 0.5))
        << entry_of(method).name;
  }
}

TEST(Align, RepairsARoundedGuessAndRefusesAWrongOne) {
  const ScanSet set = small_set();
  Pose guess = set.T_target_source(0, 1) * nudge(2, 3, 4, 0, 0, 0);
  guess.linear() = (guess.linear() * 100).array().round() / 100;
  const auto run = [&] { return align(set.clouds[0], set.clouds[1], guess); };
  EXPECT_TRUE(run().T_target_source.linear().isUnitary(1e-12));
  guess.linear() *= 1.05;
  EXPECT_THAT(run, is_refused_for("scaled"));
  guess.linear() = Eigen::Vector3d(1, 1, -1).asDiagonal();
  EXPECT_THAT(run, is_refused_for("reflection"));
  guess(0, 3) = NAN;
  EXPECT_THAT(run, is_refused_for("not finite"));
}

TEST(Align, NamesWhatIsWrongWithItsArguments) {
  Cloud cloud, zeros;
  cloud.points = {{1, 2, 3}};
  zeros.points.assign(5, {0, 0, 0});
  EXPECT_THAT([&] { align(Cloud(), cloud); }, is_refused_for("the target has no points"));
  EXPECT_THAT([&] { align(cloud, zeros); }, is_refused_for("the source has only points at (0, 0, 0)"));

  const std::vector<std::pair<std::string, void (*)(AlignOptions&)>> mistakes = {
      {"voxel_size", [](AlignOptions& o) { o.scan.voxel_size = -1; }},
      {"neighbors", [](AlignOptions& o) { o.scan.neighbors = 2; }},
      {"max_distance", [](AlignOptions& o) { o.cost.max_distance = 0; }},
      {"resolution", [](AlignOptions& o) { o.cost.resolution = NAN; }},
      {"kernel_scale", [](AlignOptions& o) { o.cost.kernel_scale = INFINITY; }},
      {"outlier_ratio", [](AlignOptions& o) { o.cost.ndt.outlier_ratio = 1; }},
      {"regularization", [](AlignOptions& o) { o.cost.ndt.regularization = 0; }},
      {"max_iterations", [](AlignOptions& o) { o.solver.max_iterations = 0; }},
      {"tolerance", [](AlignOptions& o) { o.solver.tolerance = -1; }},
      {"rotation_tolerance", [](AlignOptions& o) { o.solver.matches.rotation_tolerance = -1; }},
      {"levels", [](AlignOptions& o) { o.levels = 0; }},
      {"threads", [](AlignOptions& o) { o.threads = -1; }}};
  for (const auto& mistake : mistakes) {
    AlignOptions options;
    mistake.second(options);
    EXPECT_THAT([&] { align(cloud, cloud, Pose::Identity(), options); }, is_refused_for(mistake.first + " must be"));
  }
}

TEST(Align, ReportsEachIterationWithItsCounts) {
  const ScanSet set = small_set();
  std::vector<Iteration> seen;
  AlignOptions options;
  options.solver.matches = {0, 0, false};
  options.solver.on_iteration = [&](const Iteration& iteration) { seen.push_back(iteration); };
  const Alignment found =
      align(set.clouds[0], set.clouds[1], set.T_target_source(0, 1) * nudge(2, 2, 5, 0.5, 0, 0), options);
  ASSERT_EQ(seen.size(), found.counts.linearizations);
  EXPECT_EQ(seen.front().level, found.scale.levels - 1);
  EXPECT_EQ(seen.back().level, 0);
  EXPECT_EQ(seen.back().counts.trials, found.counts.trials);
  std::set<int> levels;
  for (const Iteration& iteration : seen) levels.insert(iteration.level);
  // Only the first linearization of each level is not a trial's result.
  EXPECT_EQ(found.counts.match_updates, found.counts.trials + static_cast<int>(levels.size()));
  for (std::size_t i = 1; i < seen.size(); ++i) {
    EXPECT_TRUE(seen[i].level < seen[i - 1].level || seen[i].cost <= seen[i - 1].cost);
    EXPECT_GT(seen[i].damping, 0);
  }
}

TEST(Minimize, SearchesOnlyAsOftenAsTheMatchControlSays) {
  const ScanSet set = small_set();
  const auto cost = make_cost(Scan(set.clouds[0]), Scan(set.clouds[1]));
  const Pose start = set.T_target_source(0, 1) * nudge(0, 0, 0.5, 0.1, 0, 0);
  SolverOptions options;
  options.matches = {1, 10, false};
  const Solution kept = minimize(*cost, start, options);
  EXPECT_GT(kept.counts.trials, 1);
  EXPECT_EQ(kept.counts.match_updates, 1);
  options.matches = {0, 0, true};
  const Solution held = minimize(*cost, start, options);
  EXPECT_EQ(held.counts.match_updates, held.counts.linearizations);
  EXPECT_TRUE(is_near(held.T_target_source, set.T_target_source(0, 1), 0.02, 0.1));
}

}  // namespace
}  // namespace scanfactor::fixtures
