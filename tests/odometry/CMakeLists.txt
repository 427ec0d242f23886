scanfactor_add_tests(odometry_tests SOURCES
  localizer_test.cpp
  local_map_test.cpp
  odometry_test.cpp
)
