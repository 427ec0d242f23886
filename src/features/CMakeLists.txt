target_sources(scanfactor_matching PRIVATE descriptors.cpp features.cpp nearest_descriptors.cpp rings.cpp scan_line.cpp)
