scanfactor_add_tests(core_tests SOURCES
  bundle_model_test.cpp
  simulation_test.cpp
  tracking_test.cpp
)
