scanfactor_add_benchmark(ours)

option(SCANFACTOR_PEERS "Build the benchmark of PCL, which must be installed" OFF)
if(SCANFACTOR_PEERS)
  # PCL's CMake package would bring in VTK, Qt and MPI.
  find_path(PCL_INCLUDE_DIR pcl/pcl_config.h PATH_SUFFIXES pcl-1.12 pcl-1.13 pcl-1.14 pcl-1.15 REQUIRED)
  scanfactor_add_benchmark(pcl pcl_registration pcl_filters pcl_search pcl_kdtree pcl_common lz4)
  target_include_directories(pcl_benchmark SYSTEM PRIVATE ${PCL_INCLUDE_DIR})
  # GCC 12 misreads PCL's use of Eigen.
  target_compile_options(pcl_benchmark PRIVATE -O3 -Wno-array-bounds -Wno-maybe-uninitialized)
  add_custom_target(peers DEPENDS ours_benchmark pcl_benchmark)
endif()
