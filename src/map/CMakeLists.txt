target_sources(scanfactor_matching PRIVATE voxel_levels.cpp voxel_map.cpp)
