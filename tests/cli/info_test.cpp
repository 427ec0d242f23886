#include <gmock/gmock.h>

#include "support/files.hpp"
#include "tool.hpp"

namespace scanfactor::fixtures {
namespace {

using testing::HasSubstr;

TEST(Info, CountsFinitePointsAndGivesTheirMeanAndTimeSpan) {
  const TemporaryFolder folder;
  const auto file = folder.write("a.csv", "x,y,z,time\n0,0,0,-0.25\nnan,1,1,9\n2,4,6,0\n");
  EXPECT_EQ(run_tool({"info", file, "--json"}).json(), nlohmann::json::parse(R"({
    "points": 2, "dropped": 1, "mean": [1, 2, 3], "min": [0, 0, 0], "max": [2, 4, 6],
    "fields": ["x", "y", "z", "time"], "time_span_s": 0.25})"));
}

TEST(Info, HasNoMeanOrSpanForNoPoints) {
  const TemporaryFolder folder;
  const auto facts = run_tool({"info", folder.write("a.xyz", "nan nan nan\n"), "--json"}).json();
  EXPECT_EQ(facts.at("points"), 0);
  EXPECT_TRUE(facts.at("mean").is_null());
  EXPECT_TRUE(facts.at("time_span_s").is_null());
}

TEST(Info, DescribesASequenceAndItsFirstScan) {
  const TemporaryFolder folder;
  folder.write("1700000000.5.xyz", "1 2 3\n");
  folder.write("1700000002.0.xyz", "1 2 3\n4 5 6\n");
  const auto facts = run_tool({"info", folder.path(), "--json"}).json();
  EXPECT_EQ(facts.at("scans"), 2);
  EXPECT_EQ(facts.at("duration_s"), 1.5);
  EXPECT_EQ(facts.at("points"), 1);
}

TEST(Info, PrintsAFilesOwnWordsAsText) {
  const TemporaryFolder folder;
  const ToolRun run = run_tool({"info", folder.write("a.csv", "x,y,z,\x1b[2J{}\n1,2,3,4\n")});
  EXPECT_EQ(run.exit, 0);
  EXPECT_THAT(run.out, HasSubstr("mean         1.000000 2.000000 3.000000\n"));
  EXPECT_THAT(run.out, HasSubstr("fields       x y z \\x1b[2J{}\n"));
}

TEST(Info, RefusesABadFileByNameAndTakesTheFlagThatMendsIt) {
  const TemporaryFolder folder;
  const auto file = folder.write("a.bin", std::string(12, '\0'));
  const ToolRun run = run_tool({"info", file, "--json"});
  EXPECT_EQ(run.exit, 2);
  EXPECT_EQ(run.out, "");
  EXPECT_THAT(run.err, testing::AllOf(HasSubstr("a.bin"), HasSubstr("--floats-per-point")));
  EXPECT_EQ(run_tool({"info", file, "--json", "--floats-per-point", "3"}).json().at("points"), 1);
}

}  // namespace
}  // namespace scanfactor::fixtures
