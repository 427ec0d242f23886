# A project of someone else's, which the packaging tests build away from the checkout.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(REPOSITORY)
  include(FetchContent)
  set(SCANFACTOR_GRAPH OFF CACHE BOOL "")
  FetchContent_Declare(scanfactor GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(scanfactor)
else()
  find_package(scanfactor 0.1 REQUIRED ${COMPONENTS})
endif()

add_executable(uses_core uses_core.cpp)
target_link_libraries(uses_core PRIVATE scanfactor::core)

# Without inlining, the program has its own copy of each Eigen function that it uses, for the linker to mix up.
add_executable(uses_core_natively uses_core.cpp)
target_compile_options(uses_core_natively PRIVATE -march=native -O1 -fno-inline)
target_link_libraries(uses_core_natively PRIVATE scanfactor::core)

if(TARGET scanfactor::graph)
  add_executable(uses_graph uses_graph.cpp)
  target_link_libraries(uses_graph PRIVATE scanfactor::graph)
endif()
