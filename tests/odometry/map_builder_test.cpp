#include "scanfactor/map_builder.hpp"

#include "sequences.hpp"

namespace scanfactor {
namespace {

Cloud two_returns() {
  Cloud cloud;
  cloud.points = {{0.25, 0.25, 0.25}, {0, 0, 0}, {5.25, 0.25, 0.25}};
  cloud.intensities = {1, 2, 3};
  cloud.rings = {7, 8, 9};
  return cloud;
}

TEST(MapBuilder, MergesWhatFallsIntoOneVoxel) {
  MapBuilder map(1);
  map.add(two_returns(), Pose::Identity());
  EXPECT_EQ(map.cloud().size(), 2U);
  map.add(two_returns(), translation_by({5.5, 0, 0}));
  const Cloud cloud = map.cloud();
  ASSERT_EQ(cloud.size(), 3U);
  EXPECT_EQ(cloud.points[1], Eigen::Vector3d(5.5, 0.25, 0.25));
  EXPECT_THAT(cloud.intensities, testing::ElementsAre(1, 2, 3));
}

TEST(MapBuilder, KeepsEveryReturnAndFieldAtSizeZero) {
  MapBuilder map(0);
  for (int i = 0; i < 2; ++i) map.add(two_returns(), Pose::Identity());
  map.add(two_returns(), ScanPose());  // Not matched.
  EXPECT_THAT(map.cloud().rings, testing::ElementsAre(7, 9, 7, 9));
  EXPECT_THAT([] { MapBuilder{-1}; }, fixtures::refuses("voxel_size"));
}

}  // namespace
}  // namespace scanfactor
