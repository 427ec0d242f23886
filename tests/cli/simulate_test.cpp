#include <gmock/gmock.h>

#include "common/se3.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/simulation.hpp"
#include "support/files.hpp"
#include "tool.hpp"

namespace scanfactor {
namespace {

TEST(SimulateCommand, WritesTheLibrarysScansAndPoses) {
  const fixtures::TemporaryFolder folder;
  const auto run = fixtures::run_tool({"simulate", folder / "new", "--scene", "room", "--scans", "3", "--rings", "8",
                                       "--motion-distortion", "--seed", "5", "--noise", "0.02"});
  ASSERT_EQ(run.exit, 0) << run.err;
  SimulationOptions options;
  options.scene = Scene::room;
  options.rings = 8;
  options.motion_distortion = true;
  options.seed = 5;
  const Simulator simulator(options);

  const ScanSequence scans(folder / "new/scans");
  ASSERT_EQ(scans.size(), 3U);
  const Cloud written = scans.read(2);
  const Cloud cast = simulator.scan(2);
  ASSERT_EQ(written.rings, cast.rings);
  EXPECT_LT((written.points.back() - cast.points.back()).norm(), 1e-5);
  EXPECT_NEAR(written.times.back(), cast.times.back(), 1e-7);

  const Pose reference = poses_of_scans(read_trajectory(folder / "new/reference.tum"), scans)[2];
  const Pose initial = poses_of_scans(read_trajectory(folder / "new/initial.tum"), scans)[2];
  EXPECT_TRUE(reference.isApprox(simulator.pose(2)));
  EXPECT_NEAR(se3_log(reference.inverse() * initial).cwiseAbs().maxCoeff(), 0.0125, 0.0075);
}

TEST(SimulateCommand, LeavesExistingScansAlone) {
  const fixtures::TemporaryFolder folder;
  const auto scan = folder.write("scans/000000.pcd", "precious");
  const auto run = fixtures::run_tool({"simulate", folder.path()});
  EXPECT_EQ(run.exit, 2);
  EXPECT_THAT(run.err, testing::HasSubstr("already exists"));
  EXPECT_EQ(fixtures::contents_of(scan), "precious");
}

}  // namespace
}  // namespace scanfactor
