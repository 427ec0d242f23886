#include "scanfactor/imu.hpp"

#include "file_test.hpp"
#include "io/recordings/message.hpp"

namespace scanfactor::fixtures {
namespace {

class ImuFile : public FileTest {
 protected:
  static void expect_the_two(const std::vector<ImuSample>& samples, double first_stamp) {
    ASSERT_EQ(samples.size(), 2U);
    EXPECT_NEAR(samples[0].stamp, first_stamp, 1e-6);
    EXPECT_NEAR(samples[1].stamp, first_stamp + 0.005, 1e-6);
    EXPECT_LT((samples[0].rate - Eigen::Vector3d(0.1, 0.2, 0.3)).norm(), 1e-4);
    EXPECT_LT((samples[0].force - Eigen::Vector3d(1, 2, 9)).norm(), 1e-9);
  }
};

TEST_F(ImuFile, ReadsHeadersAsToolsWriteThem) {
  constexpr double epoch = 1403636579.758555;
  const std::vector<std::pair<std::string, double>> tables = {
      {"t,wx,wy,wz,ax,ay,az\n3,0.1,0.2,0.3,1,2,9\n3.005,0,0,0,0,0,9\n", 3},
      {"acc_x;acc_y;acc_z;gyro_x;gyro_y;gyro_z;Time\r\n1;2;9;0,1;0,2;0,3;3\r\n0;0;9;0;0;0;3,005\r\n", 3},
      {"#timestamp [ns],w_RS_S_x [rad s^-1],w_RS_S_y [rad s^-1],w_RS_S_z [rad s^-1],a_RS_S_x [m s^-2],"
       "a_RS_S_y [m s^-2],a_RS_S_z [m s^-2]\n1403636579758555000,0.1,0.2,0.3,1,2,9\n1403636579763555000,0,0,0,0,0,9\n",
       epoch},
      {"%time,field.header.stamp,field.orientation.x,field.angular_velocity.x,field.angular_velocity.y,"
       "field.angular_velocity.z,field.linear_acceleration.x,field.linear_acceleration.y,field.linear_acceleration.z\n"
       "7,1403636579758555000,0,0.1,0.2,0.3,1,2,9\n8,1403636579763555000,0,0,0,0,0,0,9\n",
       epoch},
      {"time_ms,gx [deg/s],gy [deg/s],gz [deg/s],ax,ay,az\n3000,5.7296,11.4592,17.1887,1,2,9\n3005,0,0,0,0,0,9\n", 3},
      {"sec nsec wx wy wz ax ay az\n3 0 0.1 0.2 0.3 1 2 9\n3 5000000 0 0 0 0 0 9\n", 3},
      {"t,wx,wy,wz,ax,ay,az,temperature\n3,0.1,0.2,0.3,1,2,9,\n3.005,0,0,0,0,0,9,\n", 3},
      {"t;wx;wy;wz;ax;ay;az;temperature\n3;0.1;0.2;0.3;1;2;9;\n3.005;0;0;0;0;0;9;21\n", 3},
      // Out of order, repeated, and lost.
      {"t,wx,wy,wz,ax,ay,az\n3.005,0,0,0,0,0,9\n3,0.1,0.2,0.3,1,2,9\n3.005,0,0,0,0,0,9\n3.01,nan,0,0,0,0,9\n", 3},
  };
  for (const auto& [text, stamp] : tables) {
    SCOPED_TRACE(text);
    expect_the_two(read_imu(folder.write("imu.csv", text)), stamp);
  }
  write_imu(folder / "again.csv", read_imu(folder / "imu.csv"));
  expect_the_two(read_imu(folder / "again.csv"), 3);
}

TEST_F(ImuFile, NamesWhatIsMissing) {
  const auto failure_for = [&](const char* text) {
    return failure_of([&] { read_imu(folder.write("imu.csv", text)); });
  };
  EXPECT_THAT(failure_for("3,0,0,0,0,0,9\n4,0,0,0,0,0,9\n"), blames("imu.csv", "no header"));
  EXPECT_THAT(failure_for("t,wx,wy,wz,ax,ay\n3,0,0,0,0,0\n"), blames("imu.csv", "specific force along z"));
  EXPECT_THAT(failure_for("t,wx,wy,wz,ax,ay,az\n3,0,0,0,0,0,\n"), blames("imu.csv", "specific force along z"));
  EXPECT_THAT(failure_for("wx,wy,wz,ax,ay,az\n0,0,0,0,0,9\n"), blames("imu.csv", "the time"));
  EXPECT_THAT(failure_for("t,wx,wy,wz,ax,ay,az\n3,0,0,0,0,0,9\n"), blames("imu.csv", "fewer than two"));
  EXPECT_THAT(failure_of([&] { read_imu(SCANFACTOR_RECORDINGS "/plain.bag"); }),
              blames("plain.bag", "no sensor_msgs/Imu"));
}

TEST_F(ImuFile, ReadsARawKittiRecordingOnOneClock) {
  const std::string dates = "2011-09-26 13:02:25.964389445\n2011-09-26 13:02:25.969389445\n";
  for (const std::string number : {"0000000000", "0000000001"}) {
    folder.write("oxts/data/" + number + ".txt",
                 "49 8 112 0 0 0 0 0 0 0 0 1 2 9 7 7 7 0.1 0.2 0.3 7 7 7 0 0 4 10 4 4 0\n");
    folder.write("velodyne_points/data/" + number + ".txt", "1 2 3 0\n");
  }
  folder.write("oxts/timestamps.txt", dates);
  folder.write("velodyne_points/timestamps.txt", dates);
  expect_the_two(read_imu(folder / "oxts"), 1317042145.964389);
  EXPECT_EQ(ScanSequence(folder / "velodyne_points").stamp(1), read_imu(folder / "oxts")[1].stamp);
  folder.write("oxts/data/0000000001.txt", "49 8 112\n");
  EXPECT_THAT(failure_of([&] { read_imu(folder / "oxts"); }), blames("0000000001.txt", "has 30"));
}

TEST(ImuMessage, IsReadInBothEncodings) {
  std::string body;
  for (int i = 0; i < 37; ++i) body += little_endian(static_cast<double>(i));
  // CDR ends the frame with a zero, and pads to the doubles' size.
  const std::string cdr =
      std::string("\0\1\0\0", 4) + little_endian(7, 500'000'000, 6) + std::string("frame\0......", 12) + body;
  const std::string ros1 = little_endian(99, 7, 500'000'000, 5) + "frame" + body;
  for (const ImuSample& sample :
       {io::parse_imu_message(cdr, io::MessageEncoding::cdr), io::parse_imu_message(ros1, io::MessageEncoding::ros1)}) {
    EXPECT_EQ(sample.stamp, 7.5);
    EXPECT_EQ(sample.rate, Eigen::Vector3d(13, 14, 15));
    EXPECT_EQ(sample.force, Eigen::Vector3d(25, 26, 27));
  }
}

}  // namespace
}  // namespace scanfactor::fixtures
