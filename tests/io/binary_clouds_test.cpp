#include <sys/resource.h>

#include <csignal>
#include <limits>
#include <sstream>

#include "file_test.hpp"
#include "io/clouds/cloud_file.hpp"

namespace scanfactor::fixtures {
namespace {

namespace fs = std::filesystem;
using testing::DoubleNear;
using testing::ElementsAre;
using Pcd = FileTest;
using Ply = FileTest;
using Las = FileTest;
using Kitti = FileTest;
using PointTimes = FileTest;
using CloudFiles = FileTest;

const Points two_points = {{1, 2, 3}, {4, 5, 6}};
const std::string two_binary_points = little_endian(1.F, 2.F, 3.F, 4.F, 5.F, 6.F);

std::string pcd_header(const std::string& fields, const std::string& sizes, const std::string& types,
                       const std::string& data) {
  return "FIELDS " + fields + "\nSIZE " + sizes + "\nTYPE " + types + "\nWIDTH 2\nHEIGHT 1\nPOINTS 2\nDATA " + data +
         "\n";
}

std::string xyz_pcd(const std::string& data) { return pcd_header("x y z", "4 4 4", "F F F", data); }

/// LZF may store up to 32 bytes as they are, after their count.
std::string lzf_block(const std::string& bytes) {
  const auto size = static_cast<std::uint32_t>(bytes.size());
  return little_endian(size + 1, size, static_cast<std::uint8_t>(size - 1)) + bytes;
}

TEST_F(Pcd, SkipsPaddingAndFurtherValuesInAnyLetterCase) {
  const std::string header =
      "fields X _ Y Z Intensity\nsize 8 1 4 2 4\ntype f u F i F\ncount 1 3 1 1 2\nwidth 1\nheight 2\ndata BINARY\n";
  const Cloud cloud =
      read("a.PCD", header + little_endian(1.0) + "pad" + little_endian(2.F, std::int16_t{3}, 7.F, 0.F) +
                        little_endian(4.0) + "pad" + little_endian(5.F, std::int16_t{6}, 8.F, 0.F));
  EXPECT_EQ(cloud.points, two_points);
  EXPECT_THAT(cloud.intensities, ElementsAre(7, 8));
}

TEST_F(Pcd, UnpacksFieldsThatFollowEachOtherWithOrWithoutPadding) {
  const std::string header = pcd_header("x y _ z", "4 4 1 4", "F F U F", "binary_compressed");
  const std::string x_and_y = little_endian(1.F, 4.F, 2.F, 5.F);
  EXPECT_EQ(read("a.pcd", header + lzf_block(x_and_y + little_endian(3.F, 6.F))).points, two_points);
  EXPECT_EQ(read("a.pcd", header + lzf_block(x_and_y + "__" + little_endian(3.F, 6.F))).points, two_points);
}

TEST_F(Pcd, KeepsEveryDigitOfTextThatIsDeclaredFloat) {
  EXPECT_EQ(read("a.pcd", xyz_pcd("ascii") + "539719.261 4065740.413 0.1\n0 0 0\n").points,
            (Points{{539719.261, 4065740.413, 0.1}, {0, 0, 0}}));
}

TEST_F(Pcd, UnpacksColorsEvenWhereTheirFloatIsNan) {
  const auto header = [](const char* type, const char* data) { return pcd_header("x y z rgb", "4 4 4 4", type, data); };
  const auto red_then_blue = ElementsAre(Eigen::Vector3f(128 / 255.F, 0, 1 / 255.F), Eigen::Vector3f(0, 0, 1));
  EXPECT_THAT(
      read("a.pcd", header("F F F F", "binary") + little_endian(1.F, 2.F, 3.F, 0xff800001U, 4.F, 5.F, 6.F, 0xffU))
          .colors,
      red_then_blue);
  EXPECT_THAT(read("a.pcd", header("F F F U", "ascii") + "1 2 3 4286578689\n4 5 6 255\n").colors, red_then_blue);
  EXPECT_THAT(read("a.pcd", header("F F F F", "ascii") + "1 2 3 1.17549449e-38\n4 5 6 3.5733e-43\n").colors,
              red_then_blue);
}

TEST_F(Pcd, DropsPointsThatAreNotFiniteFromEveryField) {
  const auto file =
      folder.write("a.pcd", pcd_header("x y z ring", "4 4 4 2", "F F F U", "ascii") + "1 nan 3 7\n4 5 6 8\n");
  const io::LoadedCloud loaded = io::load_cloud(file, {});
  EXPECT_EQ(loaded.dropped_rows.size(), 1);
  EXPECT_EQ(loaded.cloud.points, (Points{{4, 5, 6}}));
  EXPECT_THAT(loaded.cloud.rings, ElementsAre(8));
}

TEST_F(Pcd, GivesUnitNormalsOrNone) {
  const std::string header = pcd_header("x y z normal_x normal_y normal_z", "4 4 4 4 4 4", "F F F F F F", "ascii");
  EXPECT_THAT(read("a.pcd", header + "1 2 3 0 0 2\n4 5 6 1 0 0\n").normals,
              ElementsAre(Eigen::Vector3f::UnitZ(), Eigen::Vector3f::UnitX()));
  EXPECT_TRUE(read("a.pcd", header + "1 2 3 nan nan nan\n4 5 6 1 0 0\n").normals.empty());
}

TEST_F(Pcd, RefusesWithTheCause) {
  const std::string huge = "FIELDS x y z\nPOINTS 4000000000\nDATA ";
  expect_refused("a.pcd", huge + "binary\n" + two_binary_points, "claims 4000000000 points");
  expect_refused("a.pcd", huge + "ascii\n1 2 3\n", "claims 4000000000 points");
  expect_refused("a.pcd", huge + "binary_compressed\n" + lzf_block(two_binary_points), "claims 4000000000 points");
  expect_refused("a.pcd", xyz_pcd("binary_compressed") + little_endian(1U, 4000000000U) + "a", "cannot hold");
  expect_refused("a.pcd", xyz_pcd("binary_compressed") + little_endian(2U, 24U) + "\xff\xff", "does not unpack");
  expect_refused("a.pcd", xyz_pcd("ascii") + "1.00000 2.00000 3.00000\n", "claims 2 points, but holds 1");
  expect_refused("a.pcd", xyz_pcd("ascii") + "1 2 3\n4 5 six\n", "line 9: 'six' is not a number");
  expect_refused("a.pcd", xyz_pcd("ascii") + "1 2 3\n4 5 6\n7 8 9\n", "past the 2 points");
  expect_refused("a.pcd", xyz_pcd("zip"), "DATA is 'zip'");
  expect_refused("a.pcd", replaced(xyz_pcd("binary"), "HEIGHT 1", "HEIGHT 3"), "WIDTH times HEIGHT is 6");
  expect_refused("a.pcd", pcd_header("x y z", "4 4", "F F F", "binary"), "SIZE has 2 entries for 3");
  expect_refused("a.pcd", pcd_header("u v w", "4 4 4", "F F F", "binary") + two_binary_points,
                 "needs fields x, y and z");
}

TEST_F(Ply, FindsVerticesAmongListsInEveryEncoding) {
  const std::string header =
      "ply\r\nformat FORMAT 1.0\r\nelement face 1\r\nproperty list uchar short corners\r\nelement vertex 2\r\n"
      "property float x\r\nproperty list uchar uchar tags\r\nproperty double y\r\nproperty int z\r\n"
      "property uchar scalar_Intensity\r\nend_header\r\n";
  const auto binary = [](io::ByteOrder order) {
    std::string bytes =
        "\x02"
        "abcd";
    for (const int first : {1, 4}) {
      io::append(bytes, static_cast<float>(first), order);
      bytes += "\x01t";
      io::append(bytes, first + 1.0, order);
      io::append(bytes, first + 2, order);
      bytes += '\x09';
    }
    return bytes;
  };
  for (const auto& [format, data] : {std::pair<std::string, std::string>{"ascii", "2 0 1\n1 1 0 2 3 9\n4 0 5 6 9\n"},
                                     {"binary_little_endian", binary(io::ByteOrder::little)},
                                     {"binary_big_endian", binary(io::ByteOrder::big)}}) {
    const Cloud cloud = read("a.ply", replaced(header, "FORMAT", format) + data);
    EXPECT_EQ(cloud.points, two_points) << format;
    EXPECT_THAT(cloud.intensities, ElementsAre(9, 9)) << format;
  }
}

TEST_F(Ply, RefusesWithTheCause) {
  const std::string ply =
      "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\nend_header\n1 2 "
      "3\n";
  expect_refused("a.ply", replaced(ply, "vertex 1", "vertex 9000000000"), "claims 9000000000 points");
  expect_refused("a.ply", replaced(ply, "vertex", "edge"), "no element 'vertex'");
  expect_refused("a.ply", replaced(ply, "float y", "real y"), "'real' is not a PLY type");
  expect_refused("a.ply", replaced(ply, "1 2 3", "1 2 3 4"), "line 8 has more values");
  expect_refused("a.ply", replaced(ply, "end_header", "element face 1\nproperty list uchar int i\nend_header"),
                 "cut off");
  expect_refused("a.ply", "solid cube\n", "not a PLY file");
}

std::string las_file(int minor, int format, const std::string& point) {
  const std::uint16_t header_size = minor == 4 ? 375 : minor == 3 ? 235 : 227;
  std::string bytes = "LASF" + std::string(20, '\0') + '\1' + static_cast<char>(minor) + std::string(68, '\0');
  bytes += little_endian(header_size, std::uint32_t{header_size}, 0U, static_cast<std::uint8_t>(format),
                         static_cast<std::uint16_t>(point.size()), minor == 4 ? 0U : 1U, 0, 0, 0, 0, 0);
  bytes += little_endian(0.25, 0.25, 0.5, 500000.0, 4000000.0, 0.0);
  bytes.resize(header_size);
  if (minor == 4) bytes[247] = 1;
  return bytes + point;
}

TEST_F(Las, ReadsEveryVersionAndBothFamiliesOfPoints) {
  const std::string start = little_endian(1, -2, 3, std::uint16_t{700});
  const std::string time_and_color = little_endian(12.5, std::uint16_t{65535}, std::uint16_t{0}, std::uint16_t{0});
  for (int minor = 0; minor <= 4; ++minor) {
    const std::string point = std::string(start).append(minor == 4 ? 8 : 6, '\0').append(time_and_color);
    const Cloud cloud = read("a.las", las_file(minor, minor == 4 ? 7 : 3, point));
    EXPECT_EQ(cloud.points, (Points{{500000.25, 3999999.5, 1.5}})) << minor;
    EXPECT_THAT(cloud.intensities, ElementsAre(700));
    EXPECT_THAT(cloud.times, ElementsAre(12.5));
    EXPECT_THAT(cloud.colors, ElementsAre(Eigen::Vector3f::UnitX()));
  }
}

TEST_F(Las, IsRefusedIfCompressedWithNoRecordOfHow) {
  expect_refused("a.las", las_file(2, 0x80, std::string(20, '\0')), "no record that says how");
}

TEST_F(Kitti, ReadsThreeFourOrFiveFloatsAPoint) {
  ReadOptions options;
  EXPECT_THAT(read("a.bin", little_endian(1.F, 2.F, 3.F, 0.5F), options).intensities, ElementsAre(0.5));
  options.floats_per_point = 3;
  EXPECT_EQ(read("a.bin", two_binary_points, options).points, two_points);
  options.floats_per_point = 5;
  EXPECT_THAT(read("a.bin", little_endian(1.F, 2.F, 3.F, 0.5F, 31.F), options).rings, ElementsAre(31));
  options.floats_per_point = 6;
  EXPECT_THROW(read("a.bin", two_binary_points, options), std::invalid_argument);
}

TEST_F(Kitti, NoticesAnotherNumberOfFloats) {
  expect_refused("a.bin", two_binary_points, "--floats-per-point");
  std::string five_each;
  for (int i = 0; i < 40; ++i) five_each += little_endian(-1.5F, 2.5F, -0.5F, 12.F, static_cast<float>(i % 32));
  expect_refused("a.bin", five_each, "5 floats each");
}

TEST_F(PointTimes, BecomeSecondsAndKeepTheirDuration) {
  const auto times = [&](const std::string& name, const std::string& type, auto first, auto last) {
    const std::string header =
        pcd_header("x y z line " + name, "4 4 4 1 " + std::to_string(sizeof(first)), "F F F U " + type, "binary");
    return read("a.pcd", header + little_endian(1.F, 2.F, 3.F, '\0', first, 4.F, 5.F, 6.F, '\1', last)).times;
  };
  const auto half_sweep_from = [](double start) {
    return ElementsAre(DoubleNear(start, 1e-6), DoubleNear(start + 0.05, 1e-6));
  };
  EXPECT_THAT(times("time", "F", -0.05F, 0.F), half_sweep_from(-0.05));
  EXPECT_THAT(times("t", "U", 0U, 50'000'000U), half_sweep_from(0));
  EXPECT_THAT(times("scalar_t", "F", 0.F, 5e7F), half_sweep_from(0));
  EXPECT_THAT(times("timestamp", "F", 1710406871.8, 1710406871.85), half_sweep_from(1710406871.8));
  EXPECT_THAT(times("timestamp", "F", 1710406871.8e9, 1710406871.85e9), half_sweep_from(1710406871.8));
  EXPECT_THAT(times("timestamp", "U", std::uint64_t{1710406871'800'000}, std::uint64_t{1710406871'850'000}),
              half_sweep_from(1710406871.8));
}

TEST_F(CloudFiles, TakeRingsByEachOfTheirNames) {
  for (const std::string name : {"ring", "line", "laser_id"}) {
    const std::string header = pcd_header("x y z " + name, "4 4 4 1", "F F F U", "ascii");
    EXPECT_THAT(read("a.pcd", header + "1 2 3 7\n4 5 6 8\n").rings, ElementsAre(7, 8)) << name;
  }
}

TEST_F(CloudFiles, AreRefusedWhereverTheyAreCutOff) {
  Cloud cloud;
  cloud.points = two_points;
  cloud.rings = {1, 2};
  for (const std::string name : {"a.pcd", "a.ply", "a.las"}) {
    write_cloud(folder / name, cloud);
    const std::string whole = contents_of(folder / name);
    for (std::size_t size = 0; size < whole.size(); ++size) expect_refused(name, whole.substr(0, size), ": ");
  }
}

TEST_F(CloudFiles, AreRefusedOverTheSizeLimitOrUnderAnUnknownName) {
  const fs::path file = folder.write("huge.pcd", "");
  fs::resize_file(file, std::uintmax_t{5} << 30);  // A hole: it takes no space.
  EXPECT_THAT(failure_of([&] { read_cloud(file); }), blames("huge.pcd", "over the size limit of 4096 MiB"));
  EXPECT_THAT(failure_of([&] { read_cloud(folder / "gone.pcd"); }), blames("gone.pcd", "no such file"));
  expect_refused("a.obj", "ASTM-E57", "clouds are read from .pcd");
  expect_refused("a.bag", "#ROSBAG V2.0\n", "recording");
}

TEST_F(CloudFiles, HoldFloatsUnlessTheyWouldRound) {
  Cloud cloud;
  cloud.points = {{0.1, 0.2, 0.3}, {40.1, 50.2, 60.3}};
  write_cloud(folder / "near.pcd", cloud);
  EXPECT_THAT(contents_of(folder / "near.pcd"), testing::HasSubstr("SIZE 4 4 4\n"));
  for (Eigen::Vector3d& point : cloud.points) point.y() += 4e6;
  write_cloud(folder / "far.pcd", cloud);
  EXPECT_EQ(read_cloud(folder / "far.pcd").points, cloud.points);
  EXPECT_THAT(failure_of([&] { write_cloud(folder / "far.bin", cloud); }), blames("far.bin", "would round"));
}

TEST_F(CloudFiles, StayAsTheyWereWhenWritingFails) {
  const fs::path file = folder.write("a.pcd", "earlier result");
  Cloud cloud;
  cloud.points.assign(1000, {1, 2, 3});
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit full_disk = {1000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &full_disk);
  const std::string failure = failure_of([&] { write_cloud(file, cloud); });
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);

  EXPECT_THAT(failure, blames("a.pcd", "cannot write"));
  EXPECT_EQ(contents_of(file), "earlier result");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

TEST_F(CloudFiles, AreWrittenThroughLinksAndKeepTheirPermissions) {
  const fs::path file = folder.write("a.xyz", "old");
  fs::permissions(file, fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("a.xyz", folder / "link.xyz");
  Cloud cloud;
  cloud.points = two_points;
  write_cloud(folder / "link.xyz", cloud);
  EXPECT_EQ(contents_of(file), "1 2 3\n4 5 6\n");
  EXPECT_EQ(fs::status(file).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST_F(CloudFiles, HaveTheirPathsCheckedWithoutATrace) {
  check_cloud_output(folder / "a.las");
  EXPECT_TRUE(fs::is_empty(folder.path()));
  EXPECT_THAT(failure_of([&] { check_cloud_output(folder / "a.obj"); }), blames("a.obj", "written as .pcd"));
  EXPECT_THAT(failure_of([&] { check_cloud_output(folder / "gone/a.pcd"); }), blames("a.pcd", "its folder"));
}

TEST_F(CloudFiles, FromOtherToolsHaveTheExpectedPoints) {
  SKIP_WITHOUT_REAL_DATA();
  std::istringstream table(contents_of(real_data() / "expected.tsv"));
  table.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  std::string name;
  std::size_t count = 0, files = 0;
  for (Eigen::Vector3d mean; table >> name >> count >> mean.x() >> mean.y() >> mean.z(); ++files) {
    const Cloud cloud = read_cloud(real_data() / name);
    ASSERT_EQ(cloud.size(), count) << name;
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    for (const Eigen::Vector3d& point : cloud.points) sum += point - mean;
    EXPECT_LT(sum.norm() / static_cast<double>(count), 1e-5) << name;
  }
  EXPECT_GT(files, 0);
}

}  // namespace
}  // namespace scanfactor::fixtures
