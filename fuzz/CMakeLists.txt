# The `fuzz` preset links these with libFuzzer. In other builds they are listed but not built, so that they are linted.
set(fuzzers bag bundle headerless las mcap message pcd ply poses)

# The readers alone: instrumenting the vector kernels would take clang half an hour.
get_target_property(readers scanfactor_core SOURCES)
list(FILTER readers INCLUDE REGEX "/src/(io/|cloud/cloud|camera/(bundle_|rotation)|support/(se3|parallel))")
add_library(scanfactor_fuzz_harness STATIC EXCLUDE_FROM_ALL harness.cpp ${readers})
scanfactor_configure(scanfactor_fuzz_harness)
target_include_directories(scanfactor_fuzz_harness PUBLIC ${PROJECT_SOURCE_DIR}/include ${lzf_INCLUDE_DIR})
target_link_libraries(scanfactor_fuzz_harness PUBLIC $<TARGET_PROPERTY:scanfactor_core,LINK_LIBRARIES>)

add_custom_target(fuzzers)
foreach(name IN LISTS fuzzers)
  add_executable(${name}_fuzzer EXCLUDE_FROM_ALL ${name}.cpp)
  scanfactor_configure(${name}_fuzzer)
  set_target_properties(${name}_fuzzer PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${name}_fuzzer PRIVATE scanfactor_fuzz_harness)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${name}_fuzzer)
endforeach()
