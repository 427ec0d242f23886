# Eigen's inline functions have the same names under every -march flag, and assume different alignments. A shared
# library that binds its calls to its own copies is therefore the one kind that a program with other flags can use.
# Python's module is such a library already.
function(scanfactor_add_library name)
  if(SKBUILD)
    add_library(scanfactor_${name} STATIC)
  else()
    add_library(scanfactor_${name} SHARED)
    target_link_options(scanfactor_${name} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-Bsymbolic-functions>)
    set_target_properties(scanfactor_${name} PROPERTIES DEFINE_SYMBOL "" VERSION ${PROJECT_VERSION} INSTALL_RPATH $ORIGIN
                                                        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  endif()
  add_library(scanfactor::${name} ALIAS scanfactor_${name})
  scanfactor_configure(scanfactor_${name})
  scanfactor_use_precompiled_headers(scanfactor_${name} common_headers)
endfunction()

# Nearly every unit includes these.
scanfactor_add_precompiled_headers(common_headers Eigen3::Eigen
  <Eigen/Core> <Eigen/Geometry> <deque> <filesystem> <functional> <map> <memory> <mutex> <optional> <set> <vector>)

scanfactor_add_library(matching)
target_compile_features(scanfactor_matching PUBLIC cxx_std_17)
target_include_directories(scanfactor_matching PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(scanfactor_matching PUBLIC Eigen3::Eigen PRIVATE hwy::hwy TBB::tbb fmt::fmt)
# SSSE3 is not worth its build time, and vectors of unknown length cannot be members of a struct.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_definitions(scanfactor_matching PRIVATE HWY_DISABLED_TARGETS=HWY_SSSE3)
else()
  target_compile_definitions(scanfactor_matching PRIVATE
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
endif()
# Every aarch64 processor has NEON. Highway's choice at run time would ask for AES too, which a Raspberry Pi 4 lacks.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  target_compile_definitions(scanfactor_matching PRIVATE HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H)
endif()
if(SCANFACTOR_IO)
  scanfactor_add_library(io)
  target_link_libraries(scanfactor_io PUBLIC scanfactor::matching PRIVATE fmt::fmt)
  add_subdirectory(io)

  add_library(scanfactor_core INTERFACE)
  add_library(scanfactor::core ALIAS scanfactor_core)
  target_link_libraries(scanfactor_core INTERFACE scanfactor::io scanfactor::matching)
endif()

foreach(folder common cloud index visibility features scan map cost registration imu odometry loop evaluation simulation)
  add_subdirectory(${folder})
endforeach()

if(SCANFACTOR_GRAPH)
  # Static, so that a program has one GTSAM even where that is static too.
  add_library(scanfactor_graph STATIC)
  add_library(scanfactor::graph ALIAS scanfactor_graph)
  scanfactor_configure(scanfactor_graph)
  scanfactor_use_precompiled_headers(scanfactor_graph common_headers)
  target_link_libraries(scanfactor_graph PUBLIC scanfactor::core gtsam PRIVATE TBB::tbb fmt::fmt)
  add_subdirectory(graph)
  add_subdirectory(report)
endif()

scanfactor_compile_in_units(scanfactor_matching
  algebra "^src/(common/linear_algebra|imu/)"
  costs "^src/(common|cloud|index|visibility|features|scan|map|cost|simulation)/"
  registration "^src/"
)
if(SCANFACTOR_IO)
  scanfactor_compile_in_units(scanfactor_io io "^src/")
endif()
if(SCANFACTOR_GRAPH)
  # Only the first needs GTSAM's headers.
  scanfactor_compile_in_units(scanfactor_graph
    gtsam "^src/graph/(factors/|bundle/|mapping/(georeference|incremental_graph|pose_graph))"
    mapping "^src/"
  )
endif()
