target_sources(scanfactor_matching PRIVATE resampling.cpp voxel_levels.cpp voxel_map.cpp)
