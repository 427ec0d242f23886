target_sources(scanfactor_core PRIVATE cell_keys.cpp cloud.cpp grid.cpp scale.cpp thinning.cpp)
