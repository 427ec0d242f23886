target_sources(scanfactor_core PRIVATE flat_scan.cpp scan.cpp scan_data.cpp shading.cpp)
