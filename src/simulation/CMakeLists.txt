target_sources(scanfactor_matching PRIVATE disturb.cpp indoors.cpp simulator.cpp solid.cpp street.cpp)
