#include <gmock/gmock.h>

#include <map>
#include <sstream>

#include "common/se3.hpp"
#include "scanfactor/io.hpp"
#include "support/files.hpp"
#include "support/scan_sets.hpp"
#include "tool.hpp"

namespace scanfactor {
namespace {

using fixtures::run_tool;
using testing::HasSubstr;

class SequenceCommands : public testing::Test {
 protected:
  void simulate(int count) const {
    ASSERT_EQ(run_tool({"simulate", folder.path(), "--scans", std::to_string(count), "--rings", "32", "--columns",
                        "360", "--motion-distortion"})
                  .exit,
              0);
  }

  std::string pose_file(const std::string& name, const Pose& pose) const {
    write_trajectory(folder / name, {{pose}, {}});
    return folder / name;
  }

  const fixtures::TemporaryFolder folder;
  const std::string scans = folder / "scans", reference = folder / "reference.tum", output = folder / "out.tum";
};

TEST_F(SequenceCommands, EachCommandThatMapsCropsItsMapAndWritesAGrid) {
  simulate(6);
  const std::string map = folder / "map.pcd", grid = folder / "grid.yaml";
  const std::string first = pose_file("first.tum", read_trajectory(reference).poses[0]);
  for (const std::string command : {"odometry", "slam", "refine"}) {
    const auto run = run_tool({command, scans, "-o", output, "--initial", command == "refine" ? reference : first,
                               "--map", map, "--grid", grid, "--grid-resolution", "0.25", "--remove-moving",
                               "--max-range", "30", "--body=-99,0,-99,99,99,-1"});
    ASSERT_LT(run.exit, 2) << run.err;
    const Cloud cloud = transformed(read_cloud(map), read_trajectory(reference).poses[0].inverse());
    ASSERT_GT(cloud.size(), 1000U);
    for (const Eigen::Vector3d& point : cloud.points)
      ASSERT_TRUE(point.norm() < 33 && (point.y() < 1 || point.z() > -1.5)) << command << " " << point.transpose();
    EXPECT_THAT(fixtures::contents_of(grid), HasSubstr("resolution: 0.25\n"));
    EXPECT_TRUE(std::filesystem::remove(folder / "grid.pgm"));
  }
}

TEST_F(SequenceCommands, RefusesMapFlagsThatCannotWorkBeforeAnyWork) {
  simulate(2);
  const std::string grid = folder / "grid.yaml";
  const std::map<std::vector<std::string>, std::string> causes = {
      {{"--remove-moving"}, "needs --map or --grid"},
      {{"--grid-resolution", "1"}, "need --grid"},
      {{"--grid", folder / "grid.png"}, "must end in .yaml"},
      {{"--grid", grid, "--grid-resolution", "0"}, "--grid-resolution must be"},
      {{"--grid", grid, "--grid-min-height", "1", "--grid-max-height", "0"}, "--grid-max-height must be"},
      {{"--body", "1,2,3"}, "--body must be x0,y0,z0,x1,y1,z1"},
      {{"--body", "1,1,1,0,0,0"}, "least x, y and z first"}};
  for (auto [arguments, cause] :
       std::vector<std::pair<std::vector<std::string>, std::string>>(causes.begin(), causes.end())) {
    arguments.insert(arguments.begin(), {"slam", scans, "-o", output});
    const auto run = run_tool(arguments);
    EXPECT_EQ(run.exit, 2);
    EXPECT_THAT(run.err, HasSubstr(cause));
    EXPECT_FALSE(std::filesystem::exists(output));
  }
}

TEST_F(SequenceCommands, OdometryMakesAMapInWhichLocalizeFindsTheScans) {
  simulate(25);
  const Pose first = read_trajectory(reference).poses[0];
  const auto mapping = run_tool({"odometry", scans, "-o", output, "--map", folder / "map.pcd", "--reference", reference,
                                 "--initial", pose_file("first.tum", first)});
  ASSERT_EQ(mapping.exit, 0) << mapping.err;
  EXPECT_THAT(mapping.out, testing::AllOf(HasSubstr("ATE 0.00"), HasSubstr("RPE 0.00"), HasSubstr("time 0")));
  EXPECT_EQ(mapping.err, "");
  EXPECT_EQ(read_trajectory(output).stamps, read_trajectory(reference).stamps);

  const std::string rough = pose_file("rough.tum", first * fixtures::nudge(0, 0, 20, 1.5, 1, 0));
  const auto run = run_tool(
      {"localize", folder / "map.pcd", scans, "--initial", rough, "-o", output, "--reference", reference, "--json"});
  ASSERT_EQ(run.exit, 0) << run.err;
  const auto result = run.json();
  EXPECT_EQ(result["scans"], 25);
  EXPECT_LT(result["ate_m"], 0.05);
  EXPECT_EQ(result["verdicts"][24]["status"], "converged");
  EXPECT_EQ(result["verdicts"][24]["covariance"].size(), 6U);
}

TEST_F(SequenceCommands, SlamWritesPosesAMapAndAGraph) {
  ASSERT_EQ(
      run_tool({"simulate", folder.path(), "--scene", "room", "--scans", "180", "--rings", "32", "--columns", "240"})
          .exit,
      0);
  const auto run = run_tool({"slam", scans, "-o", output, "--reference", reference, "--map", folder / "map.pcd",
                             "--graph", folder / "graph.g2o", "--bundle-adjust", "--json"});
  ASSERT_EQ(run.exit, 0) << run.err;
  const auto result = run.json();
  EXPECT_LT(result["ate_m"], 0.01);
  EXPECT_EQ(result["pieces"].size(), 1U);
  ASSERT_GE(result["loops"].size(), 1U);
  EXPECT_EQ(result["loops"][0]["status"], "converged");
  EXPECT_GT(read_cloud(folder / "map.pcd").size(), 10000U);

  std::map<std::pair<std::string, std::ptrdiff_t>, std::size_t> lines;  // By their tag and their count of numbers.
  std::istringstream graph(fixtures::contents_of(folder / "graph.g2o"));
  for (std::string line; std::getline(graph, line);)
    ++lines[{line.substr(0, line.find(' ')), std::count(line.begin(), line.end(), ' ')}];
  const decltype(lines) expected = {{{"VERTEX_SE3:QUAT", 8}, 180},
                                    {{"EDGE_SE3:QUAT", 30}, 179 + result["loops"].size()}};
  EXPECT_EQ(lines, expected);
}

TEST_F(SequenceCommands, AnImuSetsSlamsMapUprightAndOneOnAnotherClockIsNamed) {
  ASSERT_EQ(run_tool({"simulate", folder.path(), "--scene", "room", "--scans", "60", "--rings", "32", "--columns",
                      "360", "--motion-distortion", "--handheld", "--imu"})
                .exit,
            0);
  for (const std::filesystem::path& file :
       std::vector<std::filesystem::path>(std::filesystem::directory_iterator(scans), {})) {
    if (std::stod(file.stem()) < 2.15) std::filesystem::remove(file);  // It then begins at a tilt.
  }
  const std::string imu = folder / "imu.csv";
  const auto run = run_tool({"slam", scans, "-o", output, "--imu", imu, "--json"});
  ASSERT_EQ(run.exit, 0) << run.err;
  EXPECT_EQ(run.err, "");
  EXPECT_NEAR(run.json()["verdicts"][30]["inertial"]["gravity"][2], -9.81, 0.05);
  const Eigen::Vector3d up = read_trajectory(output).poses[0].linear().row(2),
                        true_up = read_trajectory(reference).poses[22].linear().row(2);
  ASSERT_LT(true_up.z(), std::cos(2 * degree));
  EXPECT_GT(up.dot(true_up), std::cos(0.5 * degree));

  const std::string upside_down = pose_file("mount.tum", fixtures::nudge(180, 0, 0, 0, 0, 0));
  EXPECT_THAT(run_tool({"slam", scans, "-o", output, "--imu", imu, "--imu-extrinsic", upside_down}).err,
              HasSubstr("extrinsic rotation is off"));
  EXPECT_TRUE(read_trajectory(output).poses[0].isApprox(Pose::Identity(), 1e-6));

  const auto late = run_tool({"odometry", scans, "-o", output, "--imu", imu, "--imu-clock-offset", "18", "--json"});
  EXPECT_THAT(late.err, testing::AllOf(HasSubstr("another clock"), HasSubstr("--imu-clock-offset")));
  EXPECT_NEAR(late.json()["imu_fit"]["clock_offset"], 0, 0.01);
}

TEST_F(SequenceCommands, OdometryNamesBadScansAndGoesOn) {
  simulate(8);
  folder.write("scans/000003.pcd", "not a cloud");
  write_cloud(folder / "scans/000005.pcd", fixtures::small_set(Scene::room, 1).clouds[0]);
  const auto run = run_tool({"odometry", scans, "-o", output, "--reference", reference, "--json"});
  EXPECT_EQ(run.exit, 1);
  EXPECT_THAT(run.err, testing::AllOf(HasSubstr("000003.pcd"), HasSubstr("000005.pcd")));
  EXPECT_EQ(run.json()["trusted_scans"], 6);
  EXPECT_LT(run.json()["ate_m"], 0.05);
  EXPECT_EQ(read_trajectory(output).poses.size(), 8U);
}

TEST_F(SequenceCommands, OdometryWritesTheBodysPosesFromTheIdentity) {
  simulate(12);
  const Pose T_body_sensor = fixtures::nudge(0, 10, 90, 1, 0, 2);
  ASSERT_EQ(run_tool({"odometry", scans, "-o", output, "--extrinsic", pose_file("mount.tum", T_body_sensor)}).exit, 0);
  const std::vector<Pose> found = read_trajectory(output).poses, truth = read_trajectory(reference).poses;
  const Pose expected = T_body_sensor * truth[0].inverse() * truth[11] * T_body_sensor.inverse();
  EXPECT_LT(gap_between(found[0], Pose::Identity()).translation, 1e-6);
  EXPECT_LT(gap_between(found[11], expected).translation, 0.02);
}

TEST_F(SequenceCommands, WarningsAreGroupedAndALostMapBeginsASegment) {
  simulate(4);
  const fixtures::ScanSet room = fixtures::small_set(Scene::room, 10);
  for (std::size_t i = 0; i < 10; ++i)
    write_cloud(folder / ("scans/00001" + std::to_string(i) + ".pcd"), room.clouds[i]);
  const auto run = run_tool({"odometry", scans, "-o", output, "--json"});
  EXPECT_EQ(run.json()["verdicts"][3]["segment"], 0);
  EXPECT_EQ(run.json()["verdicts"][13]["segment"], 1);
  EXPECT_EQ(run.json()["verdicts"][13]["step_covariance"].size(), 6U);
  EXPECT_THAT(run.err, testing::AllOf(HasSubstr("000010.pcd to "), HasSubstr("new segment"),
                                      testing::Not(HasSubstr("--initial"))));
  EXPECT_LE(std::count(run.err.begin(), run.err.end(), '\n'), 3) << run.err;
}

TEST_F(SequenceCommands, APriorAndALockCarryThePoseAlongACorridor) {
  ASSERT_EQ(
      run_tool({"simulate", folder.path(), "--scene", "corridor", "--scans", "6", "--rings", "32", "--columns", "360"})
          .exit,
      0);
  const auto error_with = [&](const std::vector<std::string>& flags) {
    std::vector<std::string> arguments = {"odometry", scans, "-o", output, "--reference", reference, "--json"};
    arguments.insert(arguments.end(), flags.begin(), flags.end());
    return run_tool(arguments).json()["ate_m"].get<double>();
  };
  EXPECT_GT(error_with({}), 0.5);
  EXPECT_LT(error_with({"--prior", reference, "--method", "gicp"}), 0.1);
  error_with({"--prior", reference, "--lock", "x"});
  EXPECT_NEAR(read_trajectory(output).poses[5].translation().x(), 0, 1e-6);
}

TEST_F(SequenceCommands, ScansThatTheReferenceDoesNotCoverAreLeftOutOfTheErrors) {
  simulate(20);
  const Trajectory whole = read_trajectory(reference);
  Trajectory parts;
  for (std::size_t i = 0; i < 20; ++i) {
    const std::string number = std::to_string(100 + i).substr(1);
    std::filesystem::rename(folder / ("scans/0000" + number + ".pcd"),
                            folder / ("scans/170000000" + number.substr(0, 1) + "." + number.substr(1) + ".pcd"));
    if (i < 2 || (i > 5 && i < 16)) continue;
    parts.poses.push_back(whole.poses[i]);
    parts.stamps.push_back(1.7e9 + 0.1 * static_cast<double>(i));
  }
  write_trajectory(reference, parts);
  const auto run = run_tool({"odometry", scans, "-o", output, "--reference", reference, "--json"});
  EXPECT_LT(run.json()["ate_m"], 0.05);
  EXPECT_THAT(run.err, HasSubstr("12 scans"));
  EXPECT_EQ(read_trajectory(output).poses.size(), 20U);
}

TEST_F(SequenceCommands, NameScansThatAreInAWorldFrame) {
  const fixtures::ScanSet set = fixtures::small_set();
  std::filesystem::create_directory(scans);
  for (const int i : {0, 1}) {
    write_cloud(folder / ("scans/" + std::to_string(i) + ".pcd"),
                transformed(set.clouds[i], translation_by({1400, 0, 0}) * set.poses[i]));
  }
  EXPECT_THAT(run_tool({"odometry", scans, "-o", output}).err, HasSubstr("world frame"));
}

TEST_F(SequenceCommands, NameScansThatAreDeskewedAlready) {
  ASSERT_EQ(run_tool({"simulate", folder.path(), "--scans", "30", "--rings", "32", "--columns", "360"}).exit, 0);
  for (const auto& file : std::filesystem::directory_iterator(scans)) {
    Cloud scan = read_cloud(file);
    scan.times.clear();
    for (const Eigen::Vector3d& point : scan.points)
      scan.times.push_back(0.05 + std::atan2(point.y(), point.x()) / (20 * pi));
    write_cloud(file, scan);
  }
  EXPECT_THAT(run_tool({"odometry", scans, "-o", output}).err, HasSubstr("--no-deskew"));
  EXPECT_EQ(run_tool({"odometry", scans, "-o", output, "--no-deskew"}).err, "");
}

TEST_F(SequenceCommands, NameBothSensorsOfASharedTopic) {
  std::string bag = fixtures::contents_of(SCANFACTOR_RECORDINGS "/plain.bag");
  bag.replace(bag.find("lidar", bag.find("lidar") + 1), 5, "stern");
  const auto run = run_tool({"odometry", folder.write("two.bag", bag), "-o", output});
  EXPECT_THAT(run.err, testing::AllOf(HasSubstr("'lidar' is followed"), HasSubstr("'stern'")));
}

TEST_F(SequenceCommands, SlamDoesNotWarnOfScansThatItHasTracedBack) {
  SimulationOptions options;
  options.scans = 8;
  options.rings = 32;
  options.columns = 360;
  const Simulator street(options);
  options.scene = Scene::room;
  const Simulator room(options);
  std::filesystem::create_directory(scans);
  for (int i = 0; i < 12; ++i)
    write_cloud(folder / ("scans/" + std::to_string(i) + ".pcd"), i < 4 ? street.scan(i) : room.scan(i - 4));

  EXPECT_THAT(run_tool({"odometry", scans, "-o", output}).err, HasSubstr("the pose follows the prediction"));
  const auto run = run_tool({"slam", scans, "-o", output, "--json"});
  ASSERT_TRUE(run.json()["verdicts"][4]["matched"].get<bool>());
  EXPECT_THAT(run.err, testing::Not(HasSubstr("the pose follows the prediction")));
  EXPECT_THAT(run.err, HasSubstr("unless a loop does (1 scan: 4.pcd)"));
}

TEST_F(SequenceCommands, AnInterruptKeepsThePosesSoFar) {
  simulate(1);
  for (int i = 2; i < 2000; ++i) {
    std::filesystem::create_symlink(folder / "scans/000000.pcd", folder / ("scans/" + std::to_string(i) + ".pcd"));
  }
  folder.write("scans/1.pcd", "its warning shows that the run is under way");
  for (const char* command : {"odometry", "slam"}) {
    const auto run = run_tool({command, scans, "-o", output, "--json"}, fixtures::Interrupt::at_first_warning);
    EXPECT_EQ(run.exit, 1);
    EXPECT_THAT(run.err, HasSubstr("interrupted"));
    EXPECT_THAT(run.json()["scans"].get<int>(), testing::AllOf(testing::Ge(2), testing::Lt(2000)));
    EXPECT_EQ(read_trajectory(output).poses.size(), run.json()["scans"]);
  }
  const auto adjusted = run_tool({"slam", scans, "-o", output, "--bundle-adjust", "--map", folder / "map.pcd"},
                                 fixtures::Interrupt::at_first_warning);
  EXPECT_EQ(adjusted.exit, 1) << adjusted.err;
  EXPECT_FALSE(read_cloud(folder / "map.pcd").empty());
}

TEST_F(SequenceCommands, RefuseBadInputBeforeWritingAnything) {
  folder.write("scans/0.pcd", "not a cloud");
  const std::string start = pose_file("start.tum", Pose::Identity());
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"odometry", scans, "-o", output}, "none of its scans"},
      {{"odometry", scans, "-o", output, "--map", folder / "map.jpg"}, "map.jpg"},
      {{"odometry", scans, "-o", output, "--voxel", "-1"}, "voxel"},
      {{"slam", scans, "-o", output, "--graph", folder / "absent/graph.g2o"}, "graph.g2o"},
      {{"slam", scans, "-o", output, "--positions", start, "--lock", "z"}, "--lock"},
      {{"localize", folder / "absent.pcd", scans, "--initial", start, "-o", output}, "absent.pcd"},
      {{"localize", "map.pcd", scans, "--initial", start, "-o", output, "--search-angle", "200"}, "--search-angle"},
  };
  for (const auto& [arguments, cause] : cases) {
    const auto run = run_tool(arguments);
    EXPECT_EQ(run.exit, 2) << cause;
    EXPECT_THAT(run.err, HasSubstr(cause));
    EXPECT_FALSE(std::filesystem::exists(output));
  }
}

}  // namespace
}  // namespace scanfactor
