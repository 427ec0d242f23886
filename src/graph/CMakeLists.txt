target_sources(scanfactor_graph PRIVATE
  bundle/bundle.cpp
  factors/anchoring.cpp
  factors/blocks.cpp
  factors/camera_factors.cpp
  factors/check_derivatives.cpp
  factors/expression_factors.cpp
  factors/matching_factor.cpp
  factors/position_factors.cpp
  factors/sweep_factor.cpp
  mapping/georeference.cpp
  mapping/incremental_graph.cpp
  mapping/pair_selection.cpp
  mapping/pose_graph.cpp
  mapping/refine.cpp
  mapping/rigid_fit.cpp
  mapping/scan_graph.cpp
)
