target_sources(scanfactor_graph PRIVATE
  anchoring.cpp
  blocks.cpp
  expression_factors.cpp
  incremental_graph.cpp
  matching_factor.cpp
  overlap.cpp
  pose_graph.cpp
  refine.cpp
  scan_graph.cpp
  sweep_factor.cpp
)
add_subdirectory(camera)
