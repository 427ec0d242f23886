target_sources(scanfactor_core PRIVATE cloud.cpp scale.cpp thinning.cpp)
