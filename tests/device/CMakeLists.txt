if(SCANFACTOR_GRAPH)
  set(with_gtsam graph_test.cpp LIBRARIES scanfactor::graph)
endif()
scanfactor_add_tests(device_tests SOURCES batch_test.cpp cost_test.cpp heap_test.cpp on_device.cpp ${with_gtsam})
