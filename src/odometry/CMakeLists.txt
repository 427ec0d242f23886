target_sources(scanfactor_core PRIVATE
  local_map.cpp
  localizer.cpp
  map_cost.cpp
  map_matcher.cpp
  motion_model.cpp
  odometry.cpp
  prior_map.cpp
  scene_scale.cpp
  sweep.cpp
  sweep_thinning.cpp
  tracker.cpp
)
