target_sources(scanfactor_core PRIVATE
  clouds/assemble.cpp
  clouds/cloud_file.cpp
  clouds/columns.cpp
  clouds/encoders.cpp
  clouds/kitti.cpp
  clouds/pcd.cpp
  clouds/ply.cpp
  errors.cpp
  files.cpp
  poses.cpp
  scans/folder.cpp
  scans/names.cpp
  scans/sequence.cpp
  table.cpp
  text.cpp
)

# Plain paths, not imported targets: these libraries have no CMake package that every distribution ships.
function(scanfactor_use_library name header)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES lib${name} REQUIRED)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  target_include_directories(scanfactor_core SYSTEM PRIVATE ${${name}_INCLUDE_DIR})
  target_link_libraries(scanfactor_core PRIVATE ${${name}_LIBRARY})
endfunction()

scanfactor_use_library(lzf lzf.h)

find_path(fast_float_INCLUDE_DIR fast_float/fast_float.h REQUIRED)
target_include_directories(scanfactor_core SYSTEM PRIVATE ${fast_float_INCLUDE_DIR})
