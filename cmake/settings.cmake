if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(CCACHE ccache)
  if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # Relative paths let two checkouts share one cache. The rest lets it serve a precompiled header.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
  endif()
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# A change inside a shared library then links no program again.
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)

# What every target of the project is compiled with. There is no -march flag: the vector code is chosen at run time,
# and wider Eigen types would not match GTSAM's. A parent project's -ffast-math would drop the tests for NaN.
function(scanfactor_configure_client target)
  target_compile_options(${target} PRIVATE -fno-fast-math -fno-math-errno -fno-semantic-interposition
                                           -Wall -Wextra -Wshadow $<$<BOOL:${SCANFACTOR_WERROR}>:-Werror>)
  # GCC then collects its garbage less often, which saves time and takes some more memory.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-expand=300>)
endfunction()

# The same, for a target that may see the private headers too.
function(scanfactor_configure target)
  scanfactor_configure_client(${target})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
endfunction()
