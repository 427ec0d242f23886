#include <gmock/gmock.h>

#include "scanfactor/bundle_problem.hpp"
#include "support/camera_scenes.hpp"
#include "support/files.hpp"
#include "tool.hpp"

namespace scanfactor {
namespace {

class BundleCommand : public testing::Test {
 protected:
  BundleCommand() { write_bundle_problem(input, problem); }

  const BundleProblem problem = fixtures::ring_bundle(1);
  const fixtures::TemporaryFolder folder;
  const std::string input = folder / "problem.txt";
  const std::string output = folder / "adjusted.txt";
};

TEST_F(BundleCommand, ReportsTheCostsOfWhatItReadAndWrote) {
  const auto run = fixtures::run_tool({"bundle", input, "-o", output, "--rotation", "quaternion", "--json"});
  ASSERT_EQ(run.exit, 0) << run.err;
  EXPECT_EQ(run.json()["initial_cost"], bundle_cost(problem));
  EXPECT_EQ(run.json()["final_cost"], bundle_cost(read_bundle_problem(output)));
  EXPECT_LT(run.json()["final_cost"], 600);
}

TEST_F(BundleCommand, DoesNotTrustAResultCutShort) {
  const auto run = fixtures::run_tool({"bundle", input, "--max-iterations", "1"});
  EXPECT_EQ(run.exit, 1);
  EXPECT_THAT(run.out, testing::HasSubstr("12 cameras, 150 landmarks, 750 observations"));
  EXPECT_THAT(run.err, testing::HasSubstr("--max-iterations"));
}

TEST_F(BundleCommand, NamesTheFileAndLineAtFaultAndWritesNothing) {
  const std::string camera = "0 0 0 0 0 0 500 0 0\n";
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"1 1 1\n1 0 3 4\n", "line 2: there is no camera 1"},
      {"1 1 2\n0 0 3 4\n\n0 7 3 4\n", "line 4: there is no landmark 7"},
      {"1 1 1\n-1 0 3 4\n", "line 2: .-1. is not a whole number"},
      {"1 1 1\n0 0 3\n" + camera, "line 2: .* should be an observation"},
      {"1 1 1\n0 0 3 nan\n", "line 2: .nan. is not a finite number"},
      {"1 1 99999999999\n0 0 3 4\n", "cut off at line 2, after 1 of its 99999999999 observations"},
      {"1 1 1\n0 0 3 4\n" + camera + "1\n2\n", "cut off at line 5, after 0 of its 1 landmarks"},
      {"1 1 1\n0 0 3 4\n" + camera + "1 2 3\n4\n", "line 5: .4. follows the last landmark"},
      {"1 1 1\n0 0 3 4\n" + camera + "1 2 0\n", "camera 0 has no finite error for landmark 0"},
      {"1 1 0\n", "line 1: there must be at least one"},
      {"BZh91AY", "it is compressed"}};
  for (const auto& [text, cause] : faults) {
    const auto run = fixtures::run_tool({"bundle", folder.write("bad.txt", text), "-o", output});
    EXPECT_EQ(run.exit, 2) << text;
    EXPECT_THAT(run.err, testing::ContainsRegex("bad.txt: .*" + cause));
    EXPECT_FALSE(std::filesystem::exists(output));
  }
}

TEST_F(BundleCommand, ReadsTextAsWindowsAndNumpyWriteIt) {
  const BundleProblem read = read_bundle_problem(folder.write(
      "saved.txt", "\xEF\xBB\xBF# a note\r\n1\t2\t1\r\n0.0e+00 1.0e+00 3 4\r\n1 2 3 4 5 6 7 8 9\r\n1 2 3\r\n4 5 6"));
  ASSERT_EQ(read.observations.size(), 1U);
  EXPECT_EQ(read.observations[0].landmark, 1U);
  EXPECT_EQ(read.observations[0].pixel, Pixel(3, 4));
  EXPECT_EQ(read.cameras.at(0).translation, Eigen::Vector3d(4, 5, 6));
  EXPECT_EQ(read.cameras.at(0).k2, 9);
  EXPECT_EQ(read.landmarks.at(1), Eigen::Vector3d(4, 5, 6));
}

}  // namespace
}  // namespace scanfactor
