target_sources(scanfactor_graph PRIVATE bundle.cpp check_derivatives.cpp measurement_factors.cpp)
