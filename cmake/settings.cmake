if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(CCACHE ccache)
  if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # Relative paths let two checkouts share one cache.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
  endif()
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# What every target of the project is compiled with. There is no -march flag: the vector code is chosen at run time,
# and wider Eigen types would not match GTSAM's. A parent project's -ffast-math would drop the tests for NaN.
function(scanfactor_configure_client target)
  target_compile_options(${target} PRIVATE -fno-fast-math -fno-math-errno -fno-semantic-interposition
                                           -Wall -Wextra -Wshadow $<$<BOOL:${SCANFACTOR_WERROR}>:-Werror>)
endfunction()

# The same, for a target that may see the private headers too.
function(scanfactor_configure target)
  scanfactor_configure_client(${target})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
endfunction()

# Most of a file's compile time goes into Eigen's and GTSAM's headers, so a folder's files are compiled several at once.
# Their private names must therefore differ. Vector code includes itself once for each instruction set, and stays apart.
function(scanfactor_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  get_target_property(home ${target} SOURCE_DIR)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${home})
    cmake_path(IS_PREFIX PROJECT_BINARY_DIR ${source} is_generated)
    if(is_generated OR NOT source MATCHES "[.]cpp$")
      continue()
    endif()
    file(STRINGS ${source} vector_code REGEX "^#define HWY_TARGET_INCLUDE" LIMIT_COUNT 1)
    if(NOT vector_code)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME folder)
      math(EXPR files_in_${folder} "0${files_in_${folder}} + 1")
      math(EXPR part "(${files_in_${folder}} - 1) / 9")
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${folder}_${part})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SCANFACTOR_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()
