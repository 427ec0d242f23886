# What the tests and the benchmarks share.
add_library(scanfactor_test_support STATIC box_scenes.cpp camera_scenes.cpp family_reference.cpp files.cpp
                                           reference.cpp scan_sets.cpp)
scanfactor_configure(scanfactor_test_support)
scanfactor_use_precompiled_headers(scanfactor_test_support common_headers)
scanfactor_compile_in_units(scanfactor_test_support support "^tests/")
target_include_directories(scanfactor_test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
set_source_files_properties(files.cpp PROPERTIES COMPILE_DEFINITIONS SCANFACTOR_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(scanfactor_test_support PUBLIC scanfactor::core fmt::fmt hwy::hwy TBB::tbb)
