#include "file_test.hpp"

namespace scanfactor::fixtures {
namespace {

using TextClouds = FileTest;

const Points surveyed = {{539719.261, 2, -3}, {4, 5.5, 6}};

std::string widened(const std::string& ascii, std::size_t zeros_before, std::size_t zeros_after) {
  std::string wide;
  for (const char character : ascii) wide.append(zeros_before, '\0').append(1, character).append(zeros_after, '\0');
  return wide;
}

TEST_F(TextClouds, ReadAlikeHoweverTheyAreSaved) {
  for (const std::string text : {
           "539719.261 2 -3\n4 5.5 6",
           "  539719.261\t2   -3 \r\n\r\n+4 55e-1 6.\r\n\x1a",
           "539719.261,2,-3,\r4,5.5,6,\r",
           "539719.261, 2, -3\n4, 5.5, 6\n",
           "539719.261|2|-3\n4|5.5|6\n",
           "539719,261 2 -3\n4 5,5 6\n",
           "539719,261;2;-3\n;;\n4;5,5;6\n",
           "\"539719,261\",\"2\",\"-3\"\n\"4\",\"5,5\",\"6\"\n",
           "539719.261\u00a0 2 \u22123\n4 5.5 6\n",
           "# made today\n539719.261 2 -3 # corner\n// more\n4 5.5 6\n",
           "Survey of site\n539719.261 2 -3\n4 5.5 6\n",
           "Measured on 21 3 2024 by M\xfcller\n539719.261 2 -3\n4 5.5 6\n",
           "//X,Y,Z\n2\n539719.261,2,-3\n4,5.5,6\n",
           "sep=;\nId;Z [m];Y [m];X [m]\n1;-3;2;539719,261\n2;6;5,5;4\n",
           "x,y,z\nm,m,m\n539719.261,2,-3\nx,y,z\n4,5.5,6\n",
           ",x,y,z\n0,539719.261,2,-3\n1,4,5.5,6\n",
           "Point,Northing,Easting,Elevation,Code\n7,2,539719.261,-3,\"kerb, top\"\nCP1,5.5,4,6,12\n",
           "N,E,H\n2,539719.261,-3\n5.5,4,6\n",
           "n,x,y,z,e\n1,539719.261,2,-3,0\n2,4,5.5,6,0\n",
           "P1 539719.261 2 -3\nP2 4 5.5 6\n",
           "x,y,z\n539719.261,2,-3\n,1,1\nNaN,1,1\n-1.#IND00,1,1\n4,5.5,6\n",
       }) {
    EXPECT_EQ(read("a.txt", text).points, surveyed) << text;
  }
}

TEST_F(TextClouds, ReadAlikeInEveryEncoding) {
  const std::string text = "539719.261\t2\t-3\r\n4\t5.5\t6\r\n";
  for (const std::string& bytes :
       {"\xef\xbb\xbf" + text, "\xff\xfe" + widened(text, 0, 1), "\xfe\xff" + widened(text, 1, 0), widened(text, 0, 1),
        widened(text, 1, 0), std::string("\xff\xfe\0\0", 4) + widened(text, 0, 3)}) {
    EXPECT_EQ(read("a.CSV", bytes).points, surveyed);
  }
}

TEST_F(TextClouds, TellUnnamedColumnsByTheirValues) {
  const Cloud pts = read("a.pts", "1\n1 2 3 -1613 255 0 0\n1\n4 5 6 602 0 255 0\n");
  EXPECT_THAT(pts.intensities, testing::ElementsAre(-1613, 602));
  EXPECT_THAT(pts.colors, testing::ElementsAre(Eigen::Vector3f::UnitX(), Eigen::Vector3f::UnitY()));
  const Cloud xyz = read("a.xyz", "1 2 3 0 0 1\n4 5 6 0 -1 0\n");
  EXPECT_THAT(xyz.normals, testing::ElementsAre(Eigen::Vector3f::UnitZ(), -Eigen::Vector3f::UnitY()));
  EXPECT_TRUE(xyz.colors.empty());
}

TEST_F(TextClouds, NameTheLineThatIsWrong) {
  expect_refused("a.xyz", "1 2 3\n4 5\n", "line 2 should have 3 values, not 2");
  expect_refused("a.xyz", "1 2 3\n4", "line 2 should have 3 values, not 1");
  expect_refused("a.xyz", "1 2 3\n4 5 6x\n", "line 2: '6x' is not a number");
  expect_refused("a.csv", "x,y,z\n1,2,3\nTotal,2,3\n", "line 3: 'Total'");
  expect_refused("a.csv", "x,y,z\n", "no line is a row");
  expect_refused("a.pts", "3\n1 2 3\n4 5 6\n", "claims 3 points, but holds 2");
  expect_refused("a.txt", std::string("PK\3\4\0\0", 6), "not text");
}

TEST_F(TextClouds, NeverTakeABadFirstRowForATitleOrLabels) {
  expect_refused("a.csv", "n/a,2,3,9\n4,5,6,9\n", "line 1: 'n/a'");
  expect_refused("a.csv", "#DIV/0!,2,3,9\n4,5,6,9\n", "line 1: '#DIV/0!'");
  expect_refused("a.csv", "id,x,y,z\n1,n/a,2,3\n", "line 2: 'n/a'");
  expect_refused("a.xyz", "n/a 2 3\n4 5 6\n", "line 1: 'n/a 2 3'");
  expect_refused("a.xyz", "1 2\n4 5 6\n", "line 1: '1 2'");
  expect_refused("a.csv", "1 234,5;2;3;9\n1 240,5;5;6;9\n", "line 1");
  EXPECT_EQ(read("a.csv", ",2,3,9\n4,5,6,9\n").points, (Points{{4, 5, 6}}));
}

TEST_F(TextClouds, AreRefusedWhereTheyCouldMeanTwoThings) {
  expect_refused("a.csv", "x,y,z\n1,5,2,5,3,5\n", "decimal marks");
  expect_refused("a.txt", "1,234\t2.5\t3\n", "thousands");
  expect_refused("a.csv", "1,10.5,20.5,3\n2,11.5,21.5,3\n3,12.5,22.5,3\n", "add a header");
  expect_refused("a.csv", "lat,lon,alt\n48.1,11.5,520\n", "latitudes");
}

}  // namespace
}  // namespace scanfactor::fixtures
