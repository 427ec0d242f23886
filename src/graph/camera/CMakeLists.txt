target_sources(scanfactor_graph PRIVATE bundle.cpp check_derivatives.cpp georeference.cpp measurement_factors.cpp)
