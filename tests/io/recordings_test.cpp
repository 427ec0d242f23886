#include <zstd.h>

#include <future>

#include "file_test.hpp"
#include "io/clouds/assemble.hpp"
#include "io/recordings/message.hpp"
#include "io/recordings/unpack.hpp"

namespace scanfactor::fixtures {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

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

TEST_P(EveryRecording, GivesWhatIsWholeWhereverItIsCutOff) {
  const std::string whole = recorded(GetParam());
  std::size_t scans_before = 0;
  for (std::size_t size = (whole.size() - 21) % 61 + 20; size < whole.size(); size += 61) {
    const fs::path file = folder.write(GetParam(), whole.substr(0, size));
    std::string said;
    ReadOptions options;
    options.on_warning = [&](const std::string& warning) { said = warning; };
    std::size_t count = 0;
    const std::string failure = failure_of([&] {
      const ScanSequence scans(file, options);
      count = scans.size();
      for (std::size_t i = 0; i < count; ++i) EXPECT_EQ(scans.read(i).points, recorded_points(static_cast<double>(i)));
    });
    EXPECT_TRUE(failure.empty() || count == 0) << failure;
    // A bag's last records are not needed.
    if (count < 3) {
      EXPECT_THAT(said + failure, blames(GetParam(), "cut off")) << size;
    }
    EXPECT_GE(count, scans_before) << size;
    scans_before = count;
  }
  EXPECT_EQ(scans_before, 3);
}

TEST_P(EveryRecording, IsReadWhenCompressedAsAWhole) {
  const std::string whole = recorded(GetParam());
  std::string packed(ZSTD_compressBound(whole.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), whole.data(), whole.size(), 1));
  EXPECT_EQ(ScanSequence(folder.write(GetParam() + ".zstd", packed)).read(2).points, recorded_points(2));
  folder.write(GetParam(), whole);
  EXPECT_EQ(ScanSequence(folder.path()).size(), 3);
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

TEST_F(Recordings, PassOverBackupsAndAnEmptyLastPart) {
  for (const char* name : {"run_0.bag", "run_0.orig.bag", "run_0.bag.orig.active"})
    folder.write(name, recorded("plain.bag"));
  folder.write("run_1.bag.active", "");
  EXPECT_EQ(ScanSequence(folder.path()).size(), 3);
}

TEST_F(Recordings, GiveTheChunkThatWasOpenAtAPowerCut) {
  // As the recorder leaves it: no index, the sizes of the last chunk still 0, and then zeros.
  std::string bag = recorded("plain.bag");
  bag.replace(bag.find("index_pos=") + 10, 8, std::string(8, '\0'));
  const std::size_t last_scan = bag.rfind(little_endian(50.F)), size_field = bag.rfind("size=", last_scan);
  const std::size_t op = bag.rfind("op=\5", last_scan),
                    head = std::min({op, size_field, bag.rfind("compression=", last_scan)}) - 8;
  const std::size_t data_size = head + 4 + io::load<std::uint32_t>(&bag[head]);
  bag.resize(data_size + 4 + io::load<std::uint32_t>(&bag[data_size]));
  bag.replace(size_field + 5, 4, 4, '\0').replace(data_size, 4, 4, '\0').append(4096, '\0');
  const ScanSequence scans(folder.write("a.bag.active", bag));
  ASSERT_EQ(scans.size(), 3);
  EXPECT_EQ(scans.read(2).points, recorded_points(2));
}

TEST_F(Recordings, FindAChannelThatAnEarlierChunkDeclares) {
  const auto counted = [](const std::string& bytes) {
    return little_endian(static_cast<std::uint32_t>(bytes.size())) + bytes;
  };
  const auto record = [](char op, const std::string& body) {
    return op + little_endian(std::uint64_t{body.size()}) + body;
  };
  const auto id = [](int number) { return little_endian(static_cast<std::uint16_t>(number)); };
  const auto channel = [&](int number, int schema) {
    return record(4, id(number) + id(schema) + counted("/points") + counted("cdr") + counted(""));
  };
  const auto chunk = [&](const std::string& declarations, int number) {
    const std::string data = declarations + record(5, id(number) + std::string(20, '\0'));
    const std::uint64_t size = data.size(), offset = declarations.size();
    return record(6, std::string(16, '\0') + little_endian(size, 0, 0, size) + data) +
           record(7, id(number) + counted(little_endian(std::uint64_t{0}, offset)));
  };
  const std::string mark = "\x89MCAP0\r\n",
                    schema = record(3, id(1) + counted("sensor_msgs/msg/PointCloud2") + counted("") + counted(""));
  const std::string bytes = mark + chunk(channel(1, 0), 1) + chunk(schema + channel(2, 1), 1) + chunk("", 2) +
                            record(2, std::string(20, '\0')) + mark;
  EXPECT_EQ(ScanSequence(folder.write("a.mcap", bytes)).size(), 1);
}

std::string message_start(io::MessageEncoding encoding) {
  // A frame of four bytes leaves the next number at 16 in CDR.
  return little_endian(encoding == io::MessageEncoding::cdr ? 0x100 : 0, 7, 0, 4) + std::string("abc\0", 4);
}

TEST(Messages, OfLivoxHaveTimesAndLines) {
  for (const auto encoding : {io::MessageEncoding::ros1, io::MessageEncoding::cdr}) {
    const std::string bytes = message_start(encoding) + little_endian(std::uint64_t{7'000'000'000}, 2, 0, 2) +
                              little_endian(0, 1.F, 2.F, 3.F) + "\x10\x01\x02" +
                              (encoding == io::MessageEncoding::cdr ? "-" : "") +
                              little_endian(50'000'000, 4.F, 5.F, 6.F) + "\x20\x01\x03";
    const Cloud cloud = io::assemble_cloud(io::parse_message_points(bytes, encoding, io::MessageType::livox)).cloud;
    EXPECT_EQ(cloud.points, (Points{{1, 2, 3}, {4, 5, 6}}));
    EXPECT_THAT(cloud.times, ElementsAre(0, 0.05));
    EXPECT_THAT(cloud.intensities, ElementsAre(16, 32));
    EXPECT_THAT(cloud.rings, ElementsAre(2, 3));
    EXPECT_THROW(io::parse_message_points(bytes.substr(0, bytes.size() - 1), encoding, io::MessageType::livox),
                 io::Refusal);
  }
  for (const char* name :
       {"livox_ros_driver/CustomMsg", "livox_ros_driver2/msg/CustomMsg", "livox_interfaces/msg/CustomMsg"})
    EXPECT_EQ(io::message_type_named(name), io::MessageType::livox);
}

TEST(Messages, OfALaserScanKeepOnlyReturns) {
  for (const auto encoding : {io::MessageEncoding::ros1, io::MessageEncoding::cdr}) {
    const std::string bytes = message_start(encoding) + little_endian(-0.5F, 0.75F, 0.25F, 0.125F, 1.F, 0.1F, 30.F) +
                              little_endian(6, 0.F, INFINITY, 2.F, 30.F, 4.F, 0.05F, 0);
    const Cloud cloud =
        io::assemble_cloud(io::parse_message_points(bytes, encoding, io::MessageType::laser_scan)).cloud;
    EXPECT_EQ(cloud.points, (Points{{2, 0, 0}, {4 * std::cos(0.5), 4 * std::sin(0.5), 0}}));
    EXPECT_THAT(cloud.times, ElementsAre(0.25, 0.5));
  }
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
  EXPECT_THAT(failure_in("a.db3", std::string(200, 'x')), blames("a.db3", "not a ROS 2 recording"));
  EXPECT_THAT(failure_in("a.db3.zstd", "\x28\xb5\x2f\xfd" + std::string(40, '\xff')),
              blames("a.db3.zstd", "zstd says"));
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
