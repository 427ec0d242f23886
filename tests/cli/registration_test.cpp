// align, refine and compare, run as a user runs them.
#include "scanfactor/evaluation.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/simulation.hpp"
#include "support/expectations.hpp"
#include "support/files.hpp"
#include "support/scan_sets.hpp"
#include "tool.hpp"

namespace scanfactor::fixtures {
namespace {

using testing::HasSubstr;

class Commands : public testing::Test {
 protected:
  Commands() {
    std::filesystem::create_directory(scans);
    for (std::size_t i = 0; i < set.clouds.size(); ++i) write_cloud(scan(i), set.clouds[i]);
    write_trajectory(reference, {set.poses, {}});
    write_trajectory(initial, {disturbed(set.poses, 0.05, 1), {}});
  }

  std::string scan(std::size_t i) const { return scans + "/" + std::to_string(i) + ".pcd"; }

  static Pose pose_in(const nlohmann::json& rows) {
    return Pose(Eigen::Matrix4d::NullaryExpr([&](int i, int j) { return rows.at(i).at(j).get<double>(); }).eval());
  }

  const ScanSet set = small_set(Scene::street, 3);
  const TemporaryFolder folder;
  const std::string scans = folder / "scans", reference = folder / "reference.tum", initial = folder / "initial.tum";
  const std::string poses = folder / "out.tum", cloud = folder / "out.pcd";
};

TEST_F(Commands, AlignPrintsTheContractsKeysAndWritesTheWholeCloud) {
  const ToolRun run =
      run_tool({"align", scan(0), scan(1), "--method", "ndt", "--hessian", "full-newton", "-o", cloud, "--json"});
  ASSERT_EQ(run.exit, 0) << run.err;
  EXPECT_EQ(run.err, "");
  const nlohmann::json result = run.json();
  for (const char* key : {"weak_directions", "inlier_fraction", "iterations", "milliseconds", "scale"})
    EXPECT_TRUE(result.contains(key)) << key;
  EXPECT_EQ(result["status"], "converged");
  EXPECT_EQ(result["covariance"].size(), 6);
  const Pose T = pose_in(result["T_target_source"]);
  EXPECT_TRUE(is_near(T, set.T_target_source(0, 1), 0.02, 0.1));
  const Cloud moved = read_cloud(cloud);
  ASSERT_EQ(moved.size(), set.clouds[1].size());
  EXPECT_LT((moved.points.back() - T * set.clouds[1].points.back()).norm(), 1e-4);
}

TEST_F(Commands, AlignsTextIsAGuessThatItCanRead) {
  const std::string guess = folder.write("guess.txt", run_tool({"align", scan(0), scan(1)}).out);
  const ToolRun run =
      run_tool({"align", scan(0), scan(1), "--initial", guess, "--lock", "x,y,z,roll,pitch,yaw", "--json"});
  ASSERT_EQ(run.exit, 0) << run.err;
  EXPECT_TRUE(is_near(pose_in(run.json()["T_target_source"]), read_pose(guess), 1e-9, 1e-9));
  EXPECT_TRUE(is_near(read_pose(guess), set.T_target_source(0, 1), 0.02, 0.1));
}

TEST_F(Commands, AlignLosesNothingInUtm) {
  const Pose utm = translation_by({539719.26, 4065740.41, 120}) * nudge(0, 0, 40, 0, 0, 0);
  const Cloud source = transformed(set.clouds[1], utm);
  write_cloud(scan(0), transformed(set.clouds[0], utm));
  write_cloud(scan(1), source);
  const ToolRun run = run_tool({"align", scan(0), scan(1), "-o", cloud});
  ASSERT_EQ(run.exit, 0) << run.err;
  const Eigen::Vector3d written = read_cloud(cloud).points[0];
  EXPECT_LT((written - utm * set.T_target_source(0, 1) * set.clouds[1].points[0]).norm(), 0.02);
  EXPECT_LT((written - read_pose(folder.write("pose.txt", run.out)) * source.points[0]).norm(), 1e-4);
}

TEST_F(Commands, AlignExitsWithOneForAResultNotToTrust) {
  write_cloud(scan(1), transformed(set.clouds[1], translation_by({500, 0, 0})));
  const ToolRun run = run_tool({"align", scan(0), scan(1), "--json"});
  EXPECT_EQ(run.exit, 1);
  EXPECT_EQ(run.json()["status"], "no_overlap");
  EXPECT_THAT(run.err, HasSubstr("hardly meet"));
}

TEST_F(Commands, BadInputIsNamedAndNothingIsWritten) {
  const std::string cut = folder.write("cut.pcd", contents_of(scan(0)).substr(0, 999)), empty = folder / "empty.pcd";
  write_cloud(empty, Cloud());
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"align", scan(0), cut, "-o", cloud}, "cut.pcd"},
      {{"align", empty, scan(0), "-o", cloud}, "empty.pcd"},
      {{"align", scan(0), scan(1), "--voxel", "-1", "-o", cloud}, "--voxel"},
      {{"align", scan(0), scan(1), "--outlier-ratio", "2"}, "--outlier-ratio"},
      {{"align", scan(0), scan(1), "--method", "magic"}, "--method"},
      {{"refine", scans, "--initial", initial, "-o", poses, "--window", "-1"}, "--window"},
      {{"refine", scans, "--initial", initial, "-o", poses, "--map", folder / "none/map.pcd"}, "map.pcd"},
      {{"compare", scans}, "--reference"}};
  for (const auto& [arguments, cause] : cases) {
    const ToolRun run = run_tool(arguments);
    EXPECT_EQ(run.exit, 2) << cause;
    EXPECT_THAT(run.err, HasSubstr(cause));
    EXPECT_FALSE(std::filesystem::exists(cloud) || std::filesystem::exists(poses)) << cause;
  }
}

TEST_F(Commands, RefineWritesPosesAndAMap) {
  const ToolRun run =
      run_tool({"refine", scans, "--initial", initial, "-o", poses, "--map", cloud, "--optimizer", "isam2", "--json"});
  ASSERT_EQ(run.exit, 0) << run.err;
  EXPECT_EQ(run.json()["scans"], 3);
  EXPECT_EQ(run.json()["pairs"].size(), 3);
  EXPECT_TRUE(is_near(read_trajectory(poses).poses.at(2), set.poses[2], 0.02, 0.1));
  EXPECT_EQ(read_cloud(cloud).size(), set.clouds[0].size() + set.clouds[1].size() + set.clouds[2].size());
}

TEST_F(Commands, RefineNamesAScanThatOverlapsNothing) {
  write_trajectory(initial, {{set.poses[0], set.poses[1], translation_by({900, 0, 0})}, {}});
  const ToolRun run = run_tool({"refine", scans, "--initial", initial, "-o", poses});
  EXPECT_EQ(run.exit, 1);
  EXPECT_THAT(run.err, testing::ContainsRegex("no trusted overlap ties .*2.pcd to .*0.pcd"));
  EXPECT_EQ(read_trajectory(poses).poses.size(), 3);
}

TEST_F(Commands, BundleAdjustmentLeavesAScanThatNothingTies) {
  const Pose across = set.poses[2] * translation_by({0, 0, 0.05}) * Eigen::AngleAxisd(pi / 2, Eigen::Vector3d::UnitZ());
  write_trajectory(initial, {{set.poses[0], set.poses[1], across}, {}});
  ASSERT_EQ(run_tool({"refine", scans, "--initial", initial, "-o", poses}).exit, 1);
  const Pose plain = read_trajectory(poses).poses[2];
  ASSERT_EQ(run_tool({"refine", scans, "--initial", initial, "-o", poses, "--bundle-adjust"}).exit, 1);
  EXPECT_TRUE(read_trajectory(poses).poses[2].isApprox(plain, 1e-9));
}

TEST_F(Commands, CompareStartsFromSeededNoise) {
  const auto compare = [&](const char* seed) {
    return run_tool({"compare", scans, "--reference", reference, "--methods", "gicp,ndt", "--seed", seed, "--json"})
        .json();
  };
  const nlohmann::json result = compare("1");
  ASSERT_EQ(result["methods"].size(), 2);
  EXPECT_EQ(result["methods"][1]["method"], "ndt");
  const TrajectoryError start = error_from_first_pose(disturbed(set.poses, 0.1, 1), set.poses);
  EXPECT_NEAR(result["initial"]["mean_translation_m"], start.mean.translation, 1e-9);
  EXPECT_LT(result["methods"][1]["max_translation_m"], 0.02);
  EXPECT_EQ(compare("1")["methods"][0]["mean_rotation_deg"], result["methods"][0]["mean_rotation_deg"]);
  EXPECT_NE(compare("2")["initial"], result["initial"]);
  EXPECT_THAT(run_tool({"compare", scans, "--reference", reference}).out,
              testing::ContainsRegex("\nvgicp +0\\.0[0-9 .]+yes"));
}

TEST_F(Commands, WarnOfFlagsThatTheMethodIgnores) {
  const ToolRun run = run_tool({"align", scan(0), scan(1), "--method", "vgicp", "--max-distance", "2", "--json"});
  EXPECT_EQ(run.exit, 0);
  EXPECT_THAT(run.err, HasSubstr("--max-distance has no effect with --method vgicp"));
  EXPECT_GE(run.json()["tolerance"], 5e-5);
  EXPECT_EQ(run_tool({"align", scan(0), scan(1), "--max-distance", "2"}).err, "");
}

TEST_F(Commands, WarnOfIntensitiesOnDifferentScales) {
  Cloud brighter = set.clouds[1];
  for (float& intensity : brighter.intensities) intensity *= 255;
  write_cloud(scan(1), brighter);
  EXPECT_THAT(run_tool({"align", scan(0), scan(1), "--method", "color-gicp"}).err, HasSubstr("different scales"));
  EXPECT_THAT(run_tool({"refine", scans, "--initial", initial, "-o", poses, "--method", "color-icp"}).err,
              HasSubstr("0.pcd and 1.pcd: their intensities"));
}

TEST_F(Commands, SearchWithNoInitialPose) {
  const Pose frame = nudge(0, 0, 150, 40, 10, 2);
  write_cloud(scan(2), transformed(set.clouds[2], frame));
  const ToolRun pair = run_tool({"align", scan(0), scan(2), "--global", "--upright", "--json"});
  ASSERT_EQ(pair.exit, 0) << pair.err;
  EXPECT_TRUE(is_near(pose_in(pair.json()["T_target_source"]) * frame, set.T_target_source(0, 2), 0.03, 0.1));
  EXPECT_GT(pair.json()["support"], 20);

  ASSERT_EQ(run_tool({"refine", scans, "--global", "-o", poses, "--map", cloud, "--report", folder / "a.html"}).exit,
            0);
  EXPECT_TRUE(is_near(read_trajectory(poses).poses[2] * frame, set.T_target_source(0, 2), 0.03, 0.1));

  std::filesystem::remove(scan(2));
  ASSERT_EQ(run_tool({"localize", cloud, scans, "--global", "-o", poses}).exit, 0);
  EXPECT_TRUE(is_near(read_trajectory(poses).poses[1], set.T_target_source(0, 1), 0.03, 0.1));

  EXPECT_THAT(run_tool({"align", scan(0), scan(1), "--upright"}).err, HasSubstr("needs --global"));
  EXPECT_THAT(run_tool({"refine", scans, "-o", poses}).err, HasSubstr("--initial is required"));
  EXPECT_THAT(run_tool({"refine", scans, "--global", "--initial", initial, "-o", poses}).err, HasSubstr("not both"));
}

}  // namespace
}  // namespace scanfactor::fixtures
