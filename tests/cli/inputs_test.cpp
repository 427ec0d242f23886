// Pose files in another frame than the sensor's. `refine` starts from the true poses, so it returns them only if the
// frame is changed the right way both on reading and on writing.
#include <gmock/gmock.h>

#include <random>

#include "common/se3.hpp"
#include "scanfactor/io.hpp"
#include "support/files.hpp"
#include "tool.hpp"

namespace scanfactor::fixtures {
namespace {

/// The six faces of a box.
Cloud box_faces() {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share(-1, 1);
  Cloud cloud;
  for (int i = 0; i < 6000; ++i) {
    Eigen::Vector3d point(share(random), share(random), share(random));
    point[i % 3] = i % 2 == 0 ? 1 : -1;
    cloud.points.emplace_back(point.cwiseProduct(Eigen::Vector3d(6, 4, 2)));
  }
  return cloud;
}

class PoseFrames : public testing::Test {
 protected:
  void write_scans(const std::string& subfolder, const std::vector<std::string>& names) const {
    std::filesystem::create_directories(folder / subfolder);
    for (std::size_t i = 0; i < names.size(); ++i) {
      write_cloud(folder / subfolder / names[i], transformed(box_faces(), T_world_sensor[i].inverse()));
    }
  }

  static void expect_poses_near(const std::vector<Pose>& found, const std::vector<Pose>& expected) {
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
      EXPECT_LT(gap_between(found[i], expected[i]).translation, 0.02) << i;
      EXPECT_LT(gap_between(found[i], expected[i]).rotation, 0.2 * degree) << i;
    }
  }

  TemporaryFolder folder;
  const std::vector<Pose> T_world_sensor = {Pose::Identity(), se3_exp(Vector6(0, 0, 0.9, 1.5, 0.5, 0))};
  const std::string mount_row = "0 -1 0 0.5 0 0 -1 0.25 1 0 0 2\n";
  const Pose T_mount_sensor = read_pose(folder.write("mount.txt", mount_row));
};

TEST_F(PoseFrames, AreTheBodysWithAnExtrinsicAndAreMatchedByStamp) {
  write_scans("scans", {"1700000000.25.pcd", "1700000001.25.pcd"});
  const std::vector<Pose> body = {T_world_sensor[0] * T_mount_sensor.inverse(),
                                  T_world_sensor[1] * T_mount_sensor.inverse()};
  Trajectory faster = {{body[0], body[0], body[1], body[1]}, {1700000000, 1700000000.5, 1700000001, 1700000001.5}};
  const auto refine_from = [&](const Trajectory& initial) {
    write_trajectory(folder / "body.tum", initial);
    return run_tool({"refine", folder / "scans", "--initial", folder / "body.tum", "--extrinsic", folder / "mount.txt",
                     "-o", folder / "out.tum"});
  };

  ASSERT_EQ(refine_from(faster).exit, 0);
  const Trajectory refined = read_trajectory(folder / "out.tum");
  EXPECT_THAT(refined.stamps, testing::ElementsAre(1700000000.25, 1700000001.25));
  expect_poses_near(refined.poses, body);

  faster.stamps.back() = 1700000001.1;
  const ToolRun too_short = refine_from(faster);
  EXPECT_EQ(too_short.exit, 2);
  EXPECT_THAT(too_short.err, testing::HasSubstr("body.tum: scan 1700000001.25.pcd"));
}

TEST_F(PoseFrames, AreTheCamerasInAKittiSequence) {
  write_scans("00/velodyne", {"000000.bin", "000001.bin"});
  folder.write("00/calib.txt", "Tr: " + mount_row);
  const std::vector<Pose> camera = {Pose::Identity(), T_mount_sensor * T_world_sensor[1] * T_mount_sensor.inverse()};
  write_trajectory(folder / "00.txt", {camera, {}});

  ASSERT_EQ(run_tool({"refine", folder / "00", "--initial", folder / "00.txt", "-o", folder / "out.txt"}).exit, 0);
  expect_poses_near(read_trajectory(folder / "out.txt").poses, camera);
}

}  // namespace
}  // namespace scanfactor::fixtures
