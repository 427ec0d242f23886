target_sources(scanfactor_matching PRIVATE prepared_submap.cpp submap.cpp submap_store.cpp)
