// Maps without what moved or was carried along, and occupancy grids.
#include "scanfactor/io.hpp"
#include "scanfactor/map_builder.hpp"
#include "support/box_scenes.hpp"
#include "support/expectations.hpp"
#include "support/files.hpp"

namespace scanfactor::fixtures {
namespace {

std::ptrdiff_t count_in(const Cloud& cloud, const Eigen::AlignedBox3d& box) {
  return std::count_if(cloud.points.begin(), cloud.points.end(), [&](const auto& p) { return box.contains(p); });
}

/// Someone crosses the office, and the sensor moves along it.
MapBuilder office_map(const MapOptions& options, const Beams& beams = {},
                      const Pose& T_world_office = Pose::Identity()) {
  MapBuilder map(0.1, options);
  for (int i = 0; i < 25; ++i) {
    const Solids person = {box_between({3, 0.15 * i - 2, 0}, {3.4, 0.15 * i - 1.6, 1.8})};
    const Pose sensor = translation_by({0.1 * i - 2, 0, 1});
    map.add(cast(office() + person, sensor, i, beams), T_world_office * sensor);
  }
  return map;
}

int cell_at(const OccupancyGrid& grid, double x, double y) {
  const Eigen::Vector2d place = (Eigen::Vector2d(x, y) - grid.origin) / grid.resolution;
  const auto column = static_cast<Eigen::Index>(std::floor(place.x())),
             row = static_cast<Eigen::Index>(std::floor(place.y()));
  return row < 0 || column < 0 || row >= grid.cells.rows() || column >= grid.cells.cols() ? -1
                                                                                          : grid.cells(row, column);
}

TEST(CleanMap, LosesAPassingPersonAndKeepsTheRoomInAnyWorld) {
  const Eigen::AlignedBox3d trail(Eigen::Vector3d(2.8, -2.1, 0.3), Eigen::Vector3d(3.6, 2.1, 2));
  const Cloud with_trail = office_map({}).cloud();
  ASSERT_GT(count_in(with_trail, trail), 500);
  MapOptions options;
  options.remove_moving = true;
  for (const Pose& T : {Pose::Identity(), translation_by({5e5, 4e6, 30})}) {
    const Cloud clean = transformed(office_map(options, {}, T).cloud(), T.inverse());
    EXPECT_LT(count_in(clean, trail), count_in(with_trail, trail) / 50);
    EXPECT_GT(clean.size(), 0.98 * static_cast<double>(with_trail.size() - count_in(with_trail, trail)));
  }
}

TEST(CleanMap, LeavesOutPointsByRangeAndTheBodyAsOdometryDoes) {
  Cloud scan;
  scan.points = {{0.5, 0, 0}, {0, 2, 0}, {-3, 0, 0}, {3, 0, 0}, {30, 0, 0}};
  MapOptions options = {1, 20, Eigen::AlignedBox3d(Eigen::Vector3d(-4, -1, -1), Eigen::Vector3d(0, 1, 1))};
  MapBuilder map(0, options);
  map.add(scan, translation_by({0, 0, 7}));
  EXPECT_THAT(map.cloud().points, testing::ElementsAre(Eigen::Vector3d(0, 2, 7), Eigen::Vector3d(3, 0, 7)));

  OdometryOptions tracking;
  tracking.body = Eigen::AlignedBox3d(Eigen::Vector3d(-9, -9, -9), Eigen::Vector3d(0, 9, 9));
  Odometry odometry(tracking);
  odometry.track(cast(office(), translation_by({0, 0, 1}), 0));
  const Scan voxels = odometry.map().scan();
  ASSERT_GT(voxels.size(), 100U);
  for (const Eigen::Vector3d& point : voxels.points()) ASSERT_GT(point.x(), 0);

  options.body->min().x() = 1;
  EXPECT_THAT([&] { MapBuilder({}, options); }, is_refused_for("body"));
}

TEST(OccupancyGrid, HasWallsFreeFloorAndNothingBeyondFromRingsOrAPlane) {
  MapOptions options;
  options.grid = true;
  options.grid_resolution = 0.07;
  for (const Beams& beams : {Beams(), Beams{1, 0, 0, 720}}) {
    options.remove_moving = false;
    EXPECT_EQ(cell_at(office_map(options, beams).grid(), 3, 0), 100);
    options.remove_moving = true;
    const OccupancyGrid grid = office_map(options, beams).grid();
    EXPECT_EQ(grid.resolution, 0.07);
    for (const double x : {-5.3, -2.0, 1.0, 3.0, 5.3}) EXPECT_EQ(cell_at(grid, x, 0), 0) << x << " " << beams.rings;
    for (const double side : {-1, 1}) {
      EXPECT_EQ(cell_at(grid, 5.5 * side, 0.5), 100) << beams.rings;
      EXPECT_EQ(cell_at(grid, 5.7 * side, 0.5), -1) << beams.rings;
    }
  }
}

TEST(OccupancyGrid, HasOnlyTheObstaclesInItsBandOfHeights) {
  const Solids crate = {box_between({3, -0.5, 0}, {4, 0.5, 0.3})};
  const auto front_of_crate = [&](std::optional<double> min_height) {
    MapOptions options;
    options.grid = true;
    options.grid_resolution = 0.35;
    options.grid_min_height = min_height;
    MapBuilder map({}, options);
    map.add(cast(office() + crate, translation_by({0, 0, 1}), 0), translation_by({0, 0, 1}));
    return cell_at(map.grid(), 3, 0);
  };
  EXPECT_EQ(front_of_crate({}), 0);
  EXPECT_EQ(front_of_crate(-0.9), 100);
  EXPECT_THAT([] { MapBuilder().grid(); }, is_refused_for("the option grid"));
}

TEST(OccupancyGrid, IsWrittenTopRowFirstUnderAnyName) {
  OccupancyGrid grid = {0.05, {-1.5, 2}, OccupancyGrid::Cells(2, 3)};
  grid.cells << 0, 0, 100, -1, 0, 0;
  const TemporaryFolder folder;
  write_grid(folder / "a: \"b\".yaml", grid);
  EXPECT_EQ(contents_of(folder / "a: \"b\".pgm"), std::string("P5\n3 2\n255\n\xcd\xfe\xfe\xfe\xfe\0", 17));
  EXPECT_EQ(contents_of(folder / "a: \"b\".yaml"),
            "image: \"a: \\x22b\\x22.pgm\"\nmode: trinary\nresolution: 0.05\norigin: [-1.5, 2, 0]\nnegate: 0\n"
            "occupied_thresh: 0.65\nfree_thresh: 0.196\n");
  EXPECT_THROW(write_grid(folder / "grid.pgm", grid), FileError);
  EXPECT_THAT([&] { write_grid(folder / "none.yaml", {}); }, is_refused_for("no cells"));
}

}  // namespace
}  // namespace scanfactor::fixtures
