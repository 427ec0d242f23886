target_sources(scanfactor_matching PRIVATE
  batch.cpp
  camera/bundle_model.cpp
  camera/landmark_cost.cpp
  camera/landmark_elimination.cpp
  camera/pinhole.cpp
  camera/reprojection_cost.cpp
  camera/rotation.cpp
  continuous_time/sweep_cost.cpp
  continuous_time/sweep_kernel.cpp
  lidar/color.cpp
  lidar/gicp.cpp
  lidar/icp.cpp
  lidar/loam.cpp
  lidar/make_cost.cpp
  lidar/map_cost.cpp
  lidar/method_table.cpp
  lidar/ndt.cpp
  lidar/plane.cpp
  lidar/point_cost.cpp
  lidar/scan_cost.cpp
  lidar/vgicp.cpp
  sums.cpp
)
if(SCANFACTOR_IO)
  target_sources(scanfactor_io PRIVATE camera/bundle_file.cpp)
endif()
add_subdirectory(device)
