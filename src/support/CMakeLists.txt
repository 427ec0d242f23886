target_sources(scanfactor_core PRIVATE parallel.cpp se3.cpp trajectory_error.cpp)
