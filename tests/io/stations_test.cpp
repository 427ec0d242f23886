#include "file_test.hpp"
#include "scanfactor/imu.hpp"

namespace scanfactor::fixtures {
namespace {

using testing::ElementsAre;
using Stations = FileTest;

/// The second station is turned a quarter about z, and stands at (10, 0, 1).
const std::string two_stations =
    "1\n2\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n"
    "1.5 2 3 0.25 255 0 0\n0 0 0 0.5\n"
    "1\n1\n10 0 1\n0 1 0\n-1 0 0\n0 0 1\n0 1 0 0\n-1 0 0 0\n0 0 1 0\n10 0 1 1\n"
    "2.5 0 0 0.75 0 1 0\n";

TEST_F(Stations, AreScansWithPosesOrOnePlacedCloud) {
  const auto file = folder.write("a.ptx", two_stations);
  const FileContents contents = inspect(file);
  EXPECT_EQ(contents.cloud.points, (Points{{1.5, 2, 3}, {10, 2.5, 1}}));
  EXPECT_THAT(contents.cloud.intensities, ElementsAre(0.25, 0.75));
  EXPECT_FLOAT_EQ(contents.cloud.colors.at(1).y(), 1.F / 255);
  EXPECT_EQ(contents.dropped, 1);
  const ScanSequence scans(file);
  EXPECT_EQ(scans.read(1).points, (Points{{2.5, 0, 0}}));
  EXPECT_EQ(scans.pose(1).value_or(Pose::Identity()).matrix(), read_trajectory(file).poses.at(1).matrix());
  folder.write("b.ptx", two_stations);
  EXPECT_EQ(ScanSequence(folder.path()).size(), 4);
}

TEST_F(Stations, InPtxAreTheSameHoweverTheTextIsSaved) {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    for (const auto& [separator, mark] : {std::pair(' ', '.'), {'\t', '.'}, {',', '.'}, {';', ','}, {' ', ','}}) {
      std::string text, wide = "\xff\xfe";
      for (const char c : two_stations)
        text += c == '\n' ? end : std::string(1, c == ' ' ? separator : c == '.' ? mark : c);
      for (const char c : text) wide += {c, '\0'};
      for (const std::string& saved : {text, "\xef\xbb\xbf" + text, wide})
        EXPECT_EQ(read("a.ptx", saved).points, (Points{{1.5, 2, 3}, {10, 2.5, 1}}));
    }
  }
}

TEST_F(Stations, InPtxAreRefusedWhenWrong) {
  expect_refused("a.ptx", replaced(two_stations, "1\n2\n", "4000000000\n4000000000\n"), "has room for");
  expect_refused("a.ptx", two_stations.substr(0, two_stations.find("0 0 0 0.5")), "cut off");
  expect_refused("a.ptx", replaced(two_stations, "2.5 0", "2.5 zero"), "line 23: 'zero' is not a number");
  expect_refused("a.ptx", replaced(two_stations, "-1 0 0 0", "-2 0 0 0"), "the matrix that ends on line 22");
}

using Tables = FileTest;

TEST_F(Tables, JoinSecondsAndNanoseconds) {
  const std::string rows = "1583836591,250000000,1,2,3,0,0,0,1\n1583836592,62500000,4,5,6,0,0,0,1\n";
  for (const char* header : {"", "#sec,nsec,x,y,z,qx,qy,qz,qw\n"}) {
    const Trajectory trajectory = read_trajectory(folder.write("a.csv", header + rows));
    EXPECT_THAT(trajectory.stamps, ElementsAre(1583836591.25, 1583836592.0625));
    EXPECT_EQ(trajectory.poses.at(1).translation(), Eigen::Vector3d(4, 5, 6));
  }
}

TEST_F(Tables, TakeUnitsFromTheRowUnderTheHeader) {
  const auto samples = read_imu(folder.write(
      "a.csv", "t,wx,wy,wz,ax,ay,az\ns,deg/s,deg/s,deg/s,m/s^2,m/s^2,m/s^2\n0,0,0,18,0,0,9.8\n0.01,0,0,18,0,0,9.8\n"));
  EXPECT_DOUBLE_EQ(samples.at(0).rate.z(), EIGEN_PI / 10);
}

TEST_F(Tables, TakeNoTextureCoordinateForATime) {
  EXPECT_TRUE(read("a.csv", "x,y,z,s,t\n1,2,3,0.5,0.25\n").times.empty());
  EXPECT_THAT(read("a.csv", "x,y,z,t\n1,2,3,0.25\n").times, ElementsAre(0.25));
}

}  // namespace
}  // namespace scanfactor::fixtures
