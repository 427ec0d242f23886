target_sources(scanfactor_core PRIVATE disturb.cpp indoors.cpp simulator.cpp solid.cpp street.cpp)
