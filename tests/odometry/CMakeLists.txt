scanfactor_add_tests(odometry_tests SOURCES
  clean_map_test.cpp
  clocks_test.cpp
  hard_scenes_test.cpp
  inertial_test.cpp
  localizer_test.cpp
  map_builder_test.cpp
  odometry_test.cpp
  unseen_motion_test.cpp
  voxel_levels_test.cpp
  voxel_map_test.cpp
)
