find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS arrays.cpp files.cpp matching.cpp module.cpp options.cpp)
scanfactor_configure_client(_core)
target_link_libraries(_core PRIVATE scanfactor::core fmt::fmt)
# The core's Eigen functions stay inside, where those of another module, such as gtsam's, cannot replace them.
target_link_options(_core PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
# Most of the time goes into the headers that the files share.
set_target_properties(_core PROPERTIES UNITY_BUILD ON)
install(TARGETS _core LIBRARY DESTINATION scanfactor)
