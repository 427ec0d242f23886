scanfactor_add_tests(core_tests SOURCES
  simulation_test.cpp
)
