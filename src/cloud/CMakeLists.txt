target_sources(scanfactor_matching PRIVATE cell_keys.cpp cloud.cpp deskew.cpp grid.cpp merged_cloud.cpp misses.cpp moments.cpp
                                           scale.cpp thinning.cpp voxel_sums.cpp)
