#include <future>

#include "common/se3.hpp"
#include "file_test.hpp"
#include "io/recordings/message.hpp"
#include "io/recordings/unpack.hpp"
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
    std::vector<std::string> names;
    for (std::size_t i = 0; i < scans.size(); ++i) names.push_back(scans.name(i));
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

// recordings/make.py says what these files hold.
std::string recorded(const std::string& name) { return contents_of(fs::path(SCANFACTOR_RECORDINGS) / name); }

Points recorded_points(double y) { return {{0, y, 0.5}, {1, y, 0.5}, {2, y, 0.5}, {3, y, 0.5}, {5, y, 0.5}}; }

void read_every_scan(const fs::path& path, const ReadOptions& options = {}) {
  const ScanSequence scans(path, options);
  for (std::size_t i = 0; i < scans.size(); ++i) scans.read(i);
}

class EveryRecording : public FileTest, public testing::WithParamInterface<std::string> {};

TEST_P(EveryRecording, GivesItsScansInAnyOrderAndToAnyThread) {
  const ScanSequence scans(folder.write("a b?#%" + GetParam(), recorded(GetParam())));
  ASSERT_EQ(scans.size(), 3);
  for (const int scan : {2, 0, 1}) {
    auto other = std::async(std::launch::async, [&] { return scans.read(2 - scan); });
    EXPECT_EQ(scans.stamp(scan), 1700000000.25 + scan);
    const Cloud cloud = scans.read(scan);
    EXPECT_EQ(cloud.points, recorded_points(scan));
    EXPECT_THAT(cloud.intensities, ElementsAre(0, 10, 20, 30, 50));
    EXPECT_THAT(cloud.rings, ElementsAre(0, 1, 0, 1, 1));
    EXPECT_THAT(cloud.times, ElementsAre(0, 0.01, 0.02, 0.03, 0.05));
    EXPECT_EQ(other.get().points, recorded_points(2 - scan));
  }
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

TEST_P(EveryRecording, IsRefusedWhenCutOff) {
  const std::string whole = recorded(GetParam());
  for (const std::size_t size : {std::size_t{20}, whole.size() / 2, whole.size() - 1}) {
    const fs::path file = folder.write(GetParam(), whole.substr(0, size));
    EXPECT_THAT(failure_of([&] { read_every_scan(file); }), blames(GetParam(), "cut off")) << size;
  }
}

INSTANTIATE_TEST_SUITE_P(, EveryRecording,
                         testing::Values("plain.bag", "lz4.bag", "bz2.bag", "plain.db3", "zstd_messages.db3",
                                         "big_endian.mcap", "zstd.mcap", "ros1_lz4.mcap", "no_chunks.mcap",
                                         "no_schemas_in_summary.mcap", "no_index.mcap"));

using Recordings = FileTest;

TEST_F(Recordings, ListTheirTopicsUnlessOneIsChosen) {
  const fs::path file = folder.write("two.bag", recorded("two_lidars.bag"));
  EXPECT_THAT(failure_of([&] { read_every_scan(file); }), blames("two.bag", "--topic: /points (3), /rear/points (1)"));
  ReadOptions options;
  options.topic = "/status";
  EXPECT_THAT(failure_of([&] { read_every_scan(file, options); }), blames("two.bag", "no PointCloud2 topic /status"));
  options.topic = "rear/points";
  EXPECT_EQ(ScanSequence(file, options).read(0).points, recorded_points(9));
}

TEST_F(Recordings, GiveTheTimeOfRecordingWhereHeadersHaveNone) {
  ReadOptions options;
  options.topic = "/points";
  const ScanSequence scans(folder.write("a.bag", recorded("two_lidars.bag")), options);
  EXPECT_DOUBLE_EQ(scans.stamp(1).value_or(0), 1700000001.35);
}

TEST_F(Recordings, InOneFolderAreMergedByTime) {
  folder.write("metadata.yaml", "rosbag2_bagfile_information:\n");
  folder.write("run_0.db3", recorded("plain.db3"));
  folder.write("run_1.db3", recorded("zstd_messages.db3"));
  const ScanSequence scans(folder.path());
  ASSERT_EQ(scans.size(), 6);
  EXPECT_EQ(scans.read(3).points, recorded_points(1));
}

TEST_F(Recordings, AreRefusedWhenDamaged) {
  const auto failure_in = [&](const std::string& name, const std::string& content) {
    return failure_of([&] { read_every_scan(folder.write(name, content)); });
  };
  const std::string flipped = replaced(recorded("no_index.mcap"), little_endian(50.F), little_endian(51.F));
  EXPECT_THAT(failure_in("a.mcap", flipped), blames("a.mcap", "checksum"));
  std::string bag = recorded("lz4.bag");
  bag.replace(bag.find("size=") + 5, 4, little_endian(4'000'000'000U));
  EXPECT_THAT(failure_in("a.bag", bag), blames("a.bag, /points[0]", "4000000000 bytes that it claims"));
  bag.replace(bag.find("index_pos=") + 10, 8, std::string(8, '\0'));
  EXPECT_THAT(failure_in("a.bag", bag), blames("a.bag", "rosbag reindex"));
  EXPECT_THAT(failure_in("a.db3", std::string(200, 'x')), blames("a.db3", "not a ROS 2 recording"));
  EXPECT_THAT(failure_in("a.db3.zstd", "packed"), blames("a.db3.zstd", "zstd -d"));
  EXPECT_THAT(failure_of<io::Refusal>([] { io::unpack_chunk("zstd", "", 2 << 20, {1 << 20}); }),
              testing::HasSubstr("2 MiB, over the size limit of 1 MiB"));
}

TEST_F(Recordings, FromRealDriversAreRead) {
  SKIP_WITHOUT_REAL_DATA();
  EXPECT_EQ(ScanSequence(real_data() / "drivers/luminar_lz4.bag").size(), 5);
  const Cloud ouster = ScanSequence(real_data() / "drivers/ouster_os1_ros1.mcap").read(1);
  EXPECT_NEAR(*std::max_element(ouster.times.begin(), ouster.times.end()), 0.1, 0.001);
  const std::string message = contents_of(real_data() / "drivers/pointcloud2_cdr.bin");
  EXPECT_EQ(io::parse_message_points(message, io::MessageEncoding::cdr).size, 64000);
}

}  // namespace
}  // namespace scanfactor::fixtures
