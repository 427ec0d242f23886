find_package(benchmark REQUIRED)

# Builds NAME.cpp as build/benchmarks/NAME; further arguments are libraries.
function(scanfactor_add_benchmark name)
  add_executable(${name}_benchmark ${name}.cpp)
  scanfactor_configure(${name}_benchmark)
  set_target_properties(${name}_benchmark PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${name}_benchmark PRIVATE scanfactor_test_support benchmark::benchmark ${ARGN})
endfunction()

scanfactor_add_benchmark(device)
if(SCANFACTOR_GRAPH)
  scanfactor_add_benchmark(tracking scanfactor::graph)
  find_package(Ceres QUIET)
  if(Ceres_FOUND)
    scanfactor_add_benchmark(bundle scanfactor::graph Ceres::ceres)
  endif()
endif()
scanfactor_add_benchmark(reading)
