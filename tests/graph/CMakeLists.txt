scanfactor_add_tests(graph_tests LIBRARIES scanfactor::graph UNITS factor_tests "(derivatives|factors?)_test" SOURCES
  adjust_bundle_test.cpp
  check_derivatives_test.cpp
  doubts_test.cpp
  family_factors_test.cpp
  georeference_test.cpp
  loop_graph_test.cpp
  matching_factor_test.cpp
  measurement_factors_test.cpp
  optimizers_test.cpp
  plane_factors_test.cpp
  refine_test.cpp
  slam_test.cpp
)
