target_sources(scanfactor_io PRIVATE
  axis_names.cpp
  cells.cpp
  clouds/assemble.cpp
  clouds/cloud_file.cpp
  clouds/columns.cpp
  clouds/encoders.cpp
  clouds/field_columns.cpp
  clouds/kitti.cpp
  clouds/output_fields.cpp
  clouds/pcd.cpp
  clouds/ply.cpp
  clouds/text_cloud.cpp
  errors.cpp
  files.cpp
  fixes.cpp
  grid_file.cpp
  imu/imu_file.cpp
  imu/imu_table.cpp
  imu/oxts.cpp
  las/las_columns.cpp
  las/las_encoder.cpp
  las/las_file.cpp
  memory.cpp
  moving/moved_cloud.cpp
  moving/moved_las.cpp
  moving/moved_rows.cpp
  poses.cpp
  positions.cpp
  recordings/bag.cpp
  recordings/db3.cpp
  recordings/db3_pages.cpp
  recordings/mcap.cpp
  recordings/message.cpp
  recordings/recording.cpp
  recordings/topic_messages.cpp
  recordings/unpack.cpp
  scans/folder.cpp
  scans/names.cpp
  scans/sequence.cpp
  scans/station_scans.cpp
  scans/topic.cpp
  stations/ptx.cpp
  stations/stations.cpp
  table.cpp
  text.cpp
)

foreach(name bz2 lz4 lzf sqlite3 z zstd)
  target_include_directories(scanfactor_io SYSTEM PRIVATE ${${name}_INCLUDE_DIR})
  target_link_libraries(scanfactor_io PRIVATE ${${name}_LIBRARY})
endforeach()
target_include_directories(scanfactor_io SYSTEM PRIVATE ${fast_float_INCLUDE_DIR})

if(scanfactor_has_LAZ)
  target_sources(scanfactor_io PRIVATE las/laz.cpp las/laz_chunks.cpp)
  target_link_libraries(scanfactor_io PRIVATE scanfactor_LAZ)
else()
  target_sources(scanfactor_io PRIVATE las/laz_absent.cpp)
endif()
if(scanfactor_has_E57)
  target_sources(scanfactor_io PRIVATE stations/e57_copy.cpp stations/e57_nodes.cpp stations/e57_reader.cpp stations/e57_writer.cpp)
  target_link_libraries(scanfactor_io PRIVATE scanfactor_E57 XercesC::XercesC)
else()
  target_sources(scanfactor_io PRIVATE stations/e57_absent.cpp)
endif()
