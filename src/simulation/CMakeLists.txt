target_sources(scanfactor_matching PRIVATE disturb.cpp indoors.cpp lot.cpp simulator.cpp solid.cpp street.cpp town.cpp)
