target_sources(scanfactor_io PRIVATE
  axis_names.cpp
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
  fixes.cpp
  imu/imu_file.cpp
  imu/imu_table.cpp
  imu/oxts.cpp
  memory.cpp
  poses.cpp
  positions.cpp
  recordings/bag.cpp
  recordings/db3.cpp
  recordings/mcap.cpp
  recordings/message.cpp
  recordings/recording.cpp
  recordings/topic_messages.cpp
  recordings/unpack.cpp
  scans/folder.cpp
  scans/names.cpp
  scans/sequence.cpp
  scans/topic.cpp
  table.cpp
  text.cpp
)

foreach(name bz2 lz4 lzf sqlite3 z zstd)
  target_include_directories(scanfactor_io SYSTEM PRIVATE ${${name}_INCLUDE_DIR})
  target_link_libraries(scanfactor_io PRIVATE ${${name}_LIBRARY})
endforeach()
target_include_directories(scanfactor_io SYSTEM PRIVATE ${fast_float_INCLUDE_DIR})
