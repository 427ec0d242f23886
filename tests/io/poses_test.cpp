#include "io/poses.hpp"

#include "common/se3.hpp"
#include "file_test.hpp"

namespace scanfactor::fixtures {
namespace {

class PoseFiles : public FileTest {
 protected:
  /// A quarter turn about z, at (1, 2, 3.5).
  static void expect_quarter_turn(const Pose& T) {
    Eigen::Matrix<double, 3, 4> expected;
    expected << 0, -1, 0, 1, 1, 0, 0, 2, 0, 0, 1, 3.5;
    EXPECT_LT((T.affine() - expected).norm(), 1e-12) << T.affine();
  }

  void expect_no_trajectory(const std::string& text, const std::string& cause) const {
    EXPECT_THAT(failure_of([&] { read_trajectory(folder.write("poses.txt", text)); }), blames("poses.txt", cause));
  }
};

TEST_F(PoseFiles, WithStampsReadAlikeHoweverTheyAreSaved) {
  for (const std::string text : {
           "1700000000 1 2 3.5 0 0 0.707 0.707",
           "\xef\xbb\xbf# ground truth\r\n# timestamp tx ty tz qx qy qz "
           "qw\r\n1700000000\t1\t2\t3.5\t0\t0\t.707\t.707\r\n",
           "1700000000, 1, 2, 3.5, 0, 0, 0.707, 0.707\n",
           "1700000000;1;2;3,5;0;0;0,707;0,707\n",
           "VERTEX_SE3:QUAT 1700000000 1 2 3.5 0 0 0.707 0.707\nFIX 0\nEDGE_SE3:QUAT 0 1 0 0 0 0 0 0 1\n",
           "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x [],q_RS_y [],q_RS_z [],v_RS_R_x\n"
           "1700000000000000000,1,2,3.5,0.707,0,0,0.707,9\n",
           "1700000000 0 -1 0 1 1 0 0 2 0 0 1 3.5\n",
       }) {
    SCOPED_TRACE(text);
    const Trajectory trajectory = read_trajectory(folder.write("poses.txt", text));
    ASSERT_THAT(trajectory.stamps, testing::ElementsAre(1700000000));
    expect_quarter_turn(trajectory.poses.at(0));
  }
}

TEST_F(PoseFiles, WithoutStampsAreMatricesOrLabelledRows) {
  for (const std::string text :
       {"0 -1 0 1 1 0 0 2 0 0 1 3.5\n", "0 -1 0 1 1 0 0 2 0 0 1 3.5 0 0 0 1\n", "v0 1 2 3.5 0 0 0.707 0.707\n"}) {
    SCOPED_TRACE(text);
    const Trajectory trajectory = read_trajectory(folder.write("poses.txt", text + text));
    EXPECT_TRUE(trajectory.stamps.empty());
    expect_quarter_turn(trajectory.poses.at(1));
  }
}

TEST_F(PoseFiles, OfOnePoseAreAMatrixOrARow) {
  for (const std::string text :
       {"0 -1 0 1\n1 0 0 2\n0 0 1 3.5\n0 0 0 1\n", "0,-1,0,1\n1,0,0,2\n0,0,1,3.5\n",
        "[[ 0. -1.  0.  1. ]\n [ 1.  0.  0.  2. ]\n [ 0.  0.  1.  3.5]\n [ 0.  0.  0.  1. ]]\n",
        "[[0, -1, 0, 1], [1, 0, 0, 2], [0, 0, 1, 3.5], [0, 0, 0, 1]]", "Tr: 0 -1 0 1 1 0 0 2 0 0 1 3.5\n",
        "0 1 2 3.5 0 0 0.707 0.707\n", "0 -1.004 0 1\n0.996 0 0 2\n0 0 1 3.5\n"}) {
    SCOPED_TRACE(text);
    expect_quarter_turn(read_pose(folder.write("pose.txt", text)));
  }
}

TEST_F(PoseFiles, AreRefusedWithTheLineAndTheCause) {
  expect_no_trajectory("0 0 0 0 0 0 0 1\n1 0 0 0 0 0 0 0\n", "line 2 is not a rigid pose: its quaternion has length 0");
  expect_no_trajectory("0 0 0 0 0 0 0 1\n1 nan 0 0 0 0 0 1\n", "line 2 is not a rigid pose");
  expect_no_trajectory("0 0 0 0 0 0 0 1\n1 0 0 0\n", "line 2 should have 8 values");
  expect_no_trajectory("nan 0 0 0 0 0 0 1\n", "line 1 has no finite stamp");
  expect_no_trajectory("time,x,y,z,qx,qy,qz,qw\n12:30:05,0,0,0,0,0,0,1\n", "column 'time' does not hold plain numbers");
  expect_no_trajectory("2 0 0 0 0 2 0 0 0 0 2 0\n", "scaled by 2");
  expect_no_trajectory("1 0 0 0 0 1 0 0 0 0 -1 0\n", "reflection");
  expect_no_trajectory("1 2 3 0 0 0\n", "a TUM row has 8");
  expect_no_trajectory("# nothing yet\n", "no line is a row");
  const auto pose_in = [&](const std::string& text) {
    return failure_of([&] { read_pose(folder.write("pose.txt", text)); });
  };
  EXPECT_THAT(pose_in("1 0 0 0\n0 1 0 0\n0 0 1 0\n5 6 7 1\n"), blames("pose.txt", "transposed"));
  EXPECT_THAT(pose_in("0 0 0 0 0 0 0 1\n1 0 0 0 0 0 0 1\n"), blames("pose.txt", "2 rows of 8 numbers"));
}

TEST_F(PoseFiles, AreWrittenAsTheirExtensionSays) {
  const Trajectory trajectory = {{translation_by({539719.261, 2, 3})}, {}};
  write_trajectory(folder / "a.tum", trajectory);
  EXPECT_EQ(contents_of(folder / "a.tum"), "0 539719.261 2 3 0 0 0 1\n");
  write_trajectory(folder / "a.txt", trajectory);
  EXPECT_EQ(contents_of(folder / "a.txt"), "1 0 0 539719.261 0 1 0 2 0 0 1 3\n");
  EXPECT_THAT(failure_of([&] { check_trajectory_output(folder / "a.json"); }), blames("a.json", "written as .tum"));
  EXPECT_THROW(write_trajectory(folder / "a.tum", {trajectory.poses, {1, 2}}), std::invalid_argument);
}

}  // namespace
}  // namespace scanfactor::fixtures
