#include "common/se3.hpp"
#include "file_test.hpp"
#include "io/scans/names.hpp"
#include "scanfactor/positions.hpp"

namespace scanfactor::fixtures {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

class ScanFolders : public FileTest {
 protected:
  ScanSequence with_files(const std::vector<std::string>& names) const {
    for (const std::string& name : names) folder.write(name, "1 2 3\n");
    return ScanSequence(folder.path());
  }

  static std::vector<std::string> names_of(const ScanSequence& scans) {
    std::vector<std::string> names(scans.size());
    for (std::size_t i = 0; i < scans.size(); ++i) names[i] = scans.name(i);
    return names;
  }
};

TEST_F(ScanFolders, GoInNaturalOrderAndPassOverOtherFiles) {
  const ScanSequence scans =
      with_files({"10.pcd", "2.PCD", "009.pcd", "poses.txt", "._2.pcd", "map.ply", "old/1.pcd", "1.png"});
  EXPECT_THAT(names_of(scans), ElementsAre("2.PCD", "009.pcd", "10.pcd"));
  EXPECT_FALSE(scans.stamp(0));
  EXPECT_THROW(scans.read(3), std::out_of_range);
  EXPECT_THAT(failure_of([&] { scans.read(2); }), blames("10.pcd", "not a PCD file"));
}

TEST_F(ScanFolders, TakePositionsWithADeviationForEachAxis) {
  const ScanSequence scans = with_files({"0.pcd"});
  const auto covariance_in = [&](const std::string& text) {
    return read_positions(folder.write("gnss.csv", text), scans, 7).at(0).covariance;
  };
  const auto of = [](double x, double y, double z) {
    return Eigen::Vector3d(x * x, y * y, z * z).asDiagonal().toDenseMatrix();
  };
  EXPECT_EQ(covariance_in("0 1 2 3 0.5 1 2\n"), of(0.5, 1, 2));
  EXPECT_EQ(covariance_in("sigma_z,x,y,z,sigma_x,sigma_y\n2,1,2,3,0.5,1\n"), of(0.5, 1, 2));
  EXPECT_EQ(covariance_in("e,n,u,sdn(m),sde(m),sdu(m)\n1,2,3,1,0.5,2\n"), of(0.5, 1, 2));
  EXPECT_EQ(covariance_in("x,y,z,horizontal_std,vertical_std\n1,2,3,1,2\n"), of(1, 1, 2));
  EXPECT_EQ(covariance_in("x,y,z,sigma_z\n1,2,3,2\n"), of(7, 7, 2));
  EXPECT_FALSE(covariance_in("0 1 2 3 0.5\n"));
  EXPECT_THAT(failure_of([&] { covariance_in("0 1 2 3 0.5 0 2\n"); }), blames("gnss.csv", "sigma must be above 0"));
}

TEST_F(ScanFolders, MayBeOfText) {
  const ScanSequence scans = with_files({"scan1.txt", "scan2.txt", "README.txt"});
  EXPECT_THAT(names_of(scans), ElementsAre("scan1.txt", "scan2.txt"));
  EXPECT_EQ(scans.read(1).points, (Points{{1, 2, 3}}));
}

TEST_F(ScanFolders, GoByTimeWhereTheNamesAreStamps) {
  const ScanSequence scans = with_files({"1700000000.5.xyz", "1700000000.25.xyz"});
  EXPECT_EQ(scans.stamp(0), 1700000000.25);
  EXPECT_EQ(scans.name(1), "1700000000.5.xyz");
}

TEST_F(ScanFolders, AreRefusedWithoutScansOrWithTwoOfEach) {
  EXPECT_THAT(failure_of([&] { with_files({"a.png"}); }), blames(folder.path(), "no scans"));
  EXPECT_THAT(failure_of([&] { with_files({"1.pcd", "1.ply"}); }), blames("1.ply", "two formats"));
  EXPECT_THAT(failure_of([&] { return ScanSequence(folder / "gone"); }), blames("gone", "no such file"));
}

TEST_F(ScanFolders, InKittisLayoutHaveTimesAndACalibration) {
  folder.write("calib.txt", "P0: 7 0 6 0 0 7 1 0 0 0 1 0\nTr: 1 0 0 4 0 1 0 5 0 0 1 6\n");
  folder.write("times.txt", "0.000000e+00\r\n1.037359e-01\r\n");
  const ScanSequence scans = with_files({"velodyne/000000.bin", "velodyne/000001.bin"});
  EXPECT_EQ(scans.stamp(1), 0.1037359);
  EXPECT_EQ(scans.T_camera_sensor().value_or(Pose::Identity()).translation(), Eigen::Vector3d(4, 5, 6));
  EXPECT_THAT(failure_of([&] { with_files({"velodyne/000002.bin"}); }), blames("times.txt", "2 times for 3 scans"));
}

TEST(ScanNames, AreStampsInAnyUnitButNotSerialNumbers) {
  for (const char* name :
       {"1700000000.5", "1700000000500", "1700000000500000", "cloud_1700000000500000000", "1700000000_500000000"}) {
    EXPECT_DOUBLE_EQ(io::stamp_in_name(name).value_or(0), 1700000000.5) << name;
  }
  EXPECT_EQ(io::stamp_in_name("12.5"), 12.5);
  for (const char* name : {"000007", "0000000108", "scan_3.1", "20240321191800", "map", ""}) {
    EXPECT_FALSE(io::stamp_in_name(name)) << name;
  }
}

TEST_F(ScanFolders, TakePosesByInterpolationAndNameAScanOutsideTheirSpan) {
  const ScanSequence scans = with_files({"10.25.xyz", "11.0.xyz"});
  Pose last = translation_by({4, 0, 8});
  last.linear() = so3_exp({0, 0, 2});
  const std::vector<Pose> poses = poses_of_scans({{Pose::Identity(), Pose::Identity(), last}, {9, 10, 11}}, scans);
  EXPECT_EQ(poses.at(0).translation(), Eigen::Vector3d(1, 0, 2));
  EXPECT_LT((so3_log(poses[0].linear()) - Eigen::Vector3d(0, 0, 0.5)).norm(), 1e-12);
  EXPECT_EQ(poses.at(1).matrix(), last.matrix());

  const auto mismatch = [&](const std::vector<double>& stamps) {
    return failure_of<std::invalid_argument>([&] { poses_of_scans({{last, last, last}, stamps}, scans); });
  };
  EXPECT_THAT(mismatch({9, 10, 10.9}), blames("11.0.xyz", "outside"));
  EXPECT_THAT(mismatch({9, 12, 11}), testing::HasSubstr("back in time"));
  EXPECT_THAT(mismatch({}), testing::HasSubstr("3 poses for 2 scans"));
}

TEST_F(ScanFolders, TakePosesByRowWhereTheStampsOnlyCountRows) {
  const ScanSequence scans = with_files({"10.25.xyz", "11.0.xyz"});
  EXPECT_EQ(poses_of_scans({{Pose::Identity(), translation_by({1, 0, 0})}, {0, 1}}, scans).at(1).translation().x(), 1);
}

TEST_F(ScanFolders, TellNanosecondsWithoutZerosFromFractions) {
  using Stamps = std::vector<double>;
  EXPECT_EQ(io::stamps_in_names({"1710406871.62500000", "1710406871.250000000", "1710406872.0"}),
            (Stamps{1710406871.0625, 1710406871.25, 1710406872}));
  EXPECT_EQ(io::stamps_in_names({"a_1710406871_62500000", "a_1710406871_250000000"}),
            (Stamps{1710406871.0625, 1710406871.25}));
  EXPECT_EQ(io::stamps_in_names({"1710406871.625", "1710406871.75"}), (Stamps{1710406871.625, 1710406871.75}));
  EXPECT_EQ(io::stamps_in_names({"1710406871.0625", "1710406871.250000000"}), (Stamps{1710406871.0625, 1710406871.25}));
}

TEST_F(ScanFolders, KnowNuScenesFilesByTheirName) {
  // Four points of five floats are also five of four.
  std::string bytes;
  for (const float ring : {0.F, 1.F, 2.F, 31.F}) bytes += little_endian(1.5F, 2.5F, 3.5F, 7.F, ring);
  folder.write("n015__LIDAR_TOP__1532402927500000.pcd.bin", bytes);
  const ScanSequence scans(folder.path());
  EXPECT_EQ(scans.stamp(0), 1532402927.5);
  EXPECT_THAT(scans.read(0).rings, ElementsAre(0, 1, 2, 31));
  write_cloud(folder / "converted.pcd.bin", Cloud{Points(5, {1.5, 2.5, 3.5}), {}, {}, {}, {}, {}, {}});
  EXPECT_EQ(read_cloud(folder / "converted.pcd.bin").size(), 5);
}

}  // namespace
}  // namespace scanfactor::fixtures
