target_sources(scanfactor_core PRIVATE cloud.cpp grid.cpp scale.cpp thinning.cpp)
