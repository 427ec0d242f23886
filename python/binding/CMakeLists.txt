find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS convert.cpp files.cpp geometry.cpp matching.cpp module.cpp odometry.cpp)
scanfactor_configure_client(_core)
target_include_directories(_core PRIVATE ${PROJECT_SOURCE_DIR}/apps)
target_link_libraries(_core PRIVATE scanfactor::core fmt::fmt)
# Most of the time goes into the headers that the files share.
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
install(TARGETS _core LIBRARY DESTINATION scanfactor)
add_dependencies(_core python_types)
install(FILES ${PROJECT_BINARY_DIR}/apps/options/_options.py DESTINATION scanfactor)

# Only the entry point is seen from outside, so another module's GTSAM or Eigen cannot replace ours, nor ours theirs.
file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit__core; local: *; };\n")
target_link_options(_core PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--gc-sections,--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map>)

if(SCANFACTOR_GRAPH)
  target_sources(_core PRIVATE graph.cpp)
  target_compile_definitions(_core PRIVATE SCANFACTOR_GRAPH)
  target_link_libraries(_core PRIVATE scanfactor::graph scanfactor::report)
  target_link_options(scanfactor_tool PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--gc-sections>)
  set_target_properties(_core scanfactor_tool PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  # Not among the scripts: auditwheel would start it from there in a way that fails after `pip install --user`.
  install(TARGETS scanfactor_tool DESTINATION scanfactor/bin)
endif()
scanfactor_install_licenses(${SKBUILD_METADATA_DIR}/licenses/linked)
