target_sources(scanfactor_matching PRIVATE features.cpp rings.cpp scan_line.cpp)
