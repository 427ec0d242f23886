scanfactor_add_tests(cli_tests LIBRARIES nlohmann_json::nlohmann_json SOURCES
  bundle_test.cpp
  device_test.cpp
  info_test.cpp
  inputs_test.cpp
  odometry_test.cpp
  positions_test.cpp
  registration_test.cpp
  simulate_test.cpp
  tool.cpp
)
target_compile_definitions(cli_tests PRIVATE SCANFACTOR_TOOL="$<TARGET_FILE:scanfactor_tool>"
                                             SCANFACTOR_RECORDINGS="${PROJECT_SOURCE_DIR}/tests/io/recordings")
add_dependencies(cli_tests scanfactor_tool)
