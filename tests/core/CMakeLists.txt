scanfactor_add_tests(core_tests UNITS cost_tests "(bundle_model|cost|features|tracking)_test" SOURCES
  align_test.cpp
  bundle_model_test.cpp
  cost_test.cpp
  evaluation_test.cpp
  families_test.cpp
  family_cost_test.cpp
  features_test.cpp
  global_test.cpp
  prepared_test.cpp
  sample_test.cpp
  scan_test.cpp
  simulation_test.cpp
  solver_test.cpp
  tracking_test.cpp
  verdict_test.cpp
  visibility_test.cpp
)
