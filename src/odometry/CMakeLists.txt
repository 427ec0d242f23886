target_sources(scanfactor_matching PRIVATE
  deskewed_scan.cpp
  front_end.cpp
  guesses.cpp
  localizer.cpp
  map_builder.cpp
  map_matcher.cpp
  map_search.cpp
  motion_model.cpp
  odometry.cpp
  pose_prior.cpp
  pose_search.cpp
  prior_map.cpp
  range_thinning.cpp
  scan_clock.cpp
  scene_scale.cpp
  sweep_times.cpp
)
