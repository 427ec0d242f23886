target_sources(scanfactor_matching PRIVATE parallel.cpp se3.cpp)
