target_sources(scanfactor_core PRIVATE find_nearest.cpp gradients.cpp kd_tree.cpp normals.cpp surroundings.cpp voxel_map.cpp)
