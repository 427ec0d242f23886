# Builds NAME.cpp as build/examples/NAME. It is a test too, which passes if the program exits with 0.
function(scanfactor_add_example name library)
  add_executable(${name}_example ${name}.cpp)
  scanfactor_configure(${name}_example)
  target_compile_options(${name}_example PRIVATE -O1)
  set_target_properties(${name}_example PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${name}_example PRIVATE ${library})
  add_test(NAME example.${name} COMMAND ${name}_example)
endfunction()

if(SCANFACTOR_GRAPH)
  scanfactor_add_example(custom_factor scanfactor::graph)
  scanfactor_add_example(mixed_graph scanfactor::graph)
endif()
