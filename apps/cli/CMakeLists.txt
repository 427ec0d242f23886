add_executable(scanfactor_tool
  align.cpp
  bundle.cpp
  command_line.cpp
  compare.cpp
  frame_filter.cpp
  imu_input.cpp
  info.cpp
  inputs.cpp
  localize.cpp
  main.cpp
  map_file.cpp
  odometry.cpp
  output.cpp
  pieces.cpp
  positions.cpp
  read_ahead.cpp
  reference_poses.cpp
  refine.cpp
  registration_flags.cpp
  report_file.cpp
  scan_feed.cpp
  scan_warnings.cpp
  scans.cpp
  sequence_files.cpp
  sequence_report.cpp
  sequence_run.cpp
  sequence_summary.cpp
  simulate.cpp
  slam.cpp
  summary.cpp
)
scanfactor_configure_client(scanfactor_tool)
scanfactor_use_precompiled_headers(scanfactor_tool common_headers)
scanfactor_compile_in_units(scanfactor_tool commands "^apps/")
target_include_directories(scanfactor_tool PRIVATE ${PROJECT_SOURCE_DIR}/apps)
set_target_properties(scanfactor_tool PROPERTIES OUTPUT_NAME scanfactor RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# This file only parses the arguments, and is quicker to compile without optimization.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_DEFINITIONS SCANFACTOR_VERSION="${PROJECT_VERSION}"
                                                        COMPILE_OPTIONS $<$<CONFIG:Release>:-O0>)
target_link_libraries(scanfactor_tool PRIVATE scanfactor::graph scanfactor::report
                                              CLI11::CLI11 nlohmann_json::nlohmann_json fmt::fmt)
