scanfactor_add_tests(io_tests SOURCES
  binary_clouds_test.cpp
  imu_test.cpp
  poses_test.cpp
  recordings_test.cpp
  round_trip_test.cpp
  sequences_test.cpp
  stations_test.cpp
  text_clouds_test.cpp
  LIBRARIES ${zstd_LIBRARY}
)
target_compile_definitions(io_tests PRIVATE SCANFACTOR_RECORDINGS="${CMAKE_CURRENT_SOURCE_DIR}/recordings")
