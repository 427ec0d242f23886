target_sources(scanfactor_matching PRIVATE carving.cpp floor_plan.cpp pixels.cpp view.cpp visibility.cpp)
