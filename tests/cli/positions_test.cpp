#include <fmt/core.h>
#include <gmock/gmock.h>

#include "common/se3.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/simulation.hpp"
#include "support/files.hpp"
#include "tool.hpp"

namespace scanfactor {
namespace {

class RefinePositions : public testing::Test {
 protected:
  RefinePositions() { fixtures::run_tool({"simulate", folder.path(), "--scans", "4", "--noise", "0.02"}); }

  Pose truth_at(double seconds) const {
    return translation_by({539719.26, 4065740.41, 120}) * se3_exp(Vector6{0, 0, 2, 0, 0, 0}) *
           Simulator().pose_at(seconds);
  }

  std::string row_at(double stamp, double seconds) const {
    const Eigen::Vector3d antenna = truth_at(seconds) * Eigen::Vector3d(0.5, 0, 1);
    return fmt::format("{},{},{},{}\n", stamp, antenna.x(), antenna.y(), antenna.z());
  }

  fixtures::ToolRun refine_with(const std::string& positions) const {
    return fixtures::run_tool({"refine", folder / "scans", "--initial", folder / "initial.tum", "-o",
                               folder / "out.tum", "--positions", folder.write("gnss.csv", positions), "--lever-arm",
                               "0.5,0,1", "--position-sigma", "0.02", "--json"});
  }

  void expect_anchored(const fixtures::ToolRun& run, int used) const {
    ASSERT_EQ(run.exit, 0) << run.err;
    EXPECT_EQ(run.json()["positions"]["used"], used);
    const PoseGap gap = gap_between(read_trajectory(folder / "out.tum").poses.at(2), truth_at(0.2));
    EXPECT_LT(gap.translation, 0.02);
    EXPECT_LT(gap.rotation, 0.3 * degree);
  }

  const fixtures::TemporaryFolder folder;
};

TEST_F(RefinePositions, AnchorsToUtmByScanNumber) {
  expect_anchored(refine_with("scan,easting,northing,height\n" + row_at(0, 0) + "1,nan,nan,nan\n" + row_at(3, 0.3)), 2);
}

TEST_F(RefinePositions, InterpolatesToTheScansStamps) {
  Trajectory initial = read_trajectory(folder / "initial.tum");
  for (std::size_t i = 0; i < initial.stamps.size(); ++i) {
    initial.stamps[i] += 1.7e9;
    std::filesystem::rename(folder / fmt::format("scans/{:06}.pcd", i),
                            folder / fmt::format("scans/{:.6f}.pcd", initial.stamps[i]));
  }
  write_trajectory(folder / "initial.tum", initial);
  std::string rows;
  for (int i = -1; i < 8; ++i) rows += row_at(1.7e9 + 0.02 + 0.05 * i, 0.02 + 0.05 * i);
  expect_anchored(refine_with(rows), 4);
  EXPECT_THAT(refine_with(row_at(5, 0) + row_at(6, 0)).err, testing::HasSubstr("no position at the time of any scan"));
}

TEST_F(RefinePositions, DoesNotTrustPositionsThatDisagree) {
  const auto run = refine_with("0 0 0\n7 0 0\n14 0 0\n21 0 0\n");
  EXPECT_EQ(run.exit, 1);
  EXPECT_EQ(run.json()["trusted"], false);
  EXPECT_THAT(run.err, testing::HasSubstr("misses half of the positions"));
}

TEST_F(RefinePositions, NamesTheScanOfAWildPosition) {
  const auto run = refine_with(row_at(0, 0) + row_at(1, 0.9) + row_at(2, 0.2) + row_at(3, 0.3));
  expect_anchored(run, 4);
  EXPECT_EQ(run.json()["positions"]["outliers"], nlohmann::json::array({"000001.pcd"}));
  EXPECT_THAT(run.err, testing::HasSubstr("000001.pcd"));
}

TEST_F(RefinePositions, DoesNotTrustTheHeadingFromOnePosition) {
  const auto run = refine_with(row_at(2, 0.2));
  EXPECT_EQ(run.exit, 1);
  EXPECT_THAT(run.err, testing::HasSubstr("heading"));
}

TEST_F(RefinePositions, RefusesALeverArmWithoutPositions) {
  const auto run = fixtures::run_tool({"refine", folder / "scans", "--initial", folder / "initial.tum", "-o",
                                       folder / "out.tum", "--lever-arm", "0.5,0,1"});
  EXPECT_EQ(run.exit, 2);
  EXPECT_THAT(run.err, testing::HasSubstr("--lever-arm needs --positions"));
}

TEST_F(RefinePositions, NamesTheFaultInABadFile) {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"1 2 3\n", "1 rows for 4 scans"},
      {"time,lat,lon,alt\n0,36.7,127.4,80\n", "project them"},
      {"scan,easting,northing\n0,1,2\n", "no column of numbers for z"},
      {"scan,easting,northing,height\n0,1,2,\n1,3,4,\n2,5,6,\n3,7,8,\n", "no column of numbers for z"},
      {"scan,N,E\n0,1,2\n", "no column of numbers for z"},
      {"0 1 2 3 0\n", "line 1: sigma"},
      {"2 1 2 3\n1 1 2 3\n", "line 2: the stamps go back"}};
  for (const auto& [text, cause] : faults) {
    const auto run = refine_with(text);
    EXPECT_EQ(run.exit, 2);
    EXPECT_THAT(run.err, testing::ContainsRegex("gnss.csv: .*" + cause));
  }
}

}  // namespace
}  // namespace scanfactor
