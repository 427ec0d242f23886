target_sources(scanfactor_matching PRIVATE
  deskewed_scan.cpp
  front_end.cpp
  localizer.cpp
  map_builder.cpp
  map_matcher.cpp
  motion_model.cpp
  odometry.cpp
  prior_map.cpp
  range_thinning.cpp
  scene_scale.cpp
)
