target_sources(scanfactor_core PRIVATE
  cells.cpp
  clouds/assemble.cpp
  clouds/cloud_file.cpp
  clouds/columns.cpp
  clouds/encoders.cpp
  clouds/kitti.cpp
  clouds/las.cpp
  clouds/las_encoder.cpp
  clouds/pcd.cpp
  clouds/ply.cpp
  clouds/text_cloud.cpp
  errors.cpp
  files.cpp
  memory.cpp
  poses.cpp
  recordings/bag.cpp
  recordings/db3.cpp
  recordings/mcap.cpp
  recordings/message.cpp
  recordings/recording.cpp
  recordings/unpack.cpp
  scans/folder.cpp
  scans/names.cpp
  scans/sequence.cpp
  scans/topic.cpp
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

scanfactor_use_library(bz2 bzlib.h)
scanfactor_use_library(lz4 lz4frame.h)
scanfactor_use_library(lzf lzf.h)
scanfactor_use_library(sqlite3 sqlite3.h)
scanfactor_use_library(z zlib.h)
scanfactor_use_library(zstd zstd.h)

find_path(fast_float_INCLUDE_DIR fast_float/fast_float.h REQUIRED)
target_include_directories(scanfactor_core SYSTEM PRIVATE ${fast_float_INCLUDE_DIR})
