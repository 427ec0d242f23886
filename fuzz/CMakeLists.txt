# The `fuzz` preset links these with libFuzzer. In other builds they are listed but not built, so that they are linted.
set(fuzzers bag bundle db3 e57 headerless las mcap message pcd ply poses ptx)

# The readers alone: instrumenting the vector kernels would take clang half an hour.
get_target_property(readers scanfactor_io SOURCES)
get_target_property(helpers scanfactor_matching SOURCES)
list(FILTER helpers INCLUDE REGEX "/src/(cloud/(cloud|deskew)|cost/camera/(bundle_|rotation)|common/)")
get_target_property(reader_libraries scanfactor_io LINK_LIBRARIES)
list(REMOVE_ITEM reader_libraries scanfactor::matching)
add_library(scanfactor_fuzz_harness STATIC EXCLUDE_FROM_ALL harness.cpp ${readers} ${helpers})
scanfactor_configure(scanfactor_fuzz_harness)
target_include_directories(scanfactor_fuzz_harness PUBLIC ${PROJECT_SOURCE_DIR}/include ${lzf_INCLUDE_DIR})
target_link_libraries(scanfactor_fuzz_harness PUBLIC ${reader_libraries} Eigen3::Eigen TBB::tbb)

add_custom_target(fuzzers)
foreach(name IN LISTS fuzzers)
  add_executable(${name}_fuzzer EXCLUDE_FROM_ALL ${name}.cpp)
  scanfactor_configure(${name}_fuzzer)
  set_target_properties(${name}_fuzzer PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${name}_fuzzer PRIVATE scanfactor_fuzz_harness)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${name}_fuzzer)
endforeach()
