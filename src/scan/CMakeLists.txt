target_sources(scanfactor_matching PRIVATE flat_scan.cpp intensities.cpp lazy_voxels.cpp pyramid.cpp scan.cpp
                                           scan_data.cpp spanning_normals.cpp)
