include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)
include(${CMAKE_CURRENT_LIST_DIR}/core.cmake)

# The graph library comes along wherever it can, so that a project which uses only the core needs no GTSAM.
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/graph.cmake AND (NOT scanfactor_FIND_COMPONENTS OR graph IN_LIST scanfactor_FIND_COMPONENTS))
  include(${CMAKE_CURRENT_LIST_DIR}/find_gtsam.cmake)
  find_package(TBB QUIET)
  find_package(fmt QUIET)
  if(GTSAM_FOUND AND TBB_FOUND AND fmt_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/graph.cmake)
  endif()
endif()

foreach(component matching io core report graph)
  set(scanfactor_${component}_FOUND FALSE)
  if(TARGET scanfactor::${component})
    set(scanfactor_${component}_FOUND TRUE)
  endif()
endforeach()

foreach(component IN LISTS scanfactor_FIND_COMPONENTS)
  if(scanfactor_FIND_REQUIRED_${component} AND NOT scanfactor_${component}_FOUND)
    set(scanfactor_FOUND FALSE)
    string(CONCAT scanfactor_NOT_FOUND_MESSAGE
      "The component ${component} is not available. There are matching, io, core, report and graph. scanfactor must "
      "have been built with it, and for graph, GTSAM 4.2, TBB and fmt must be found.")
  endif()
endforeach()
