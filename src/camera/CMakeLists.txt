target_sources(scanfactor_core PRIVATE
  bundle_file.cpp
  bundle_model.cpp
  landmark_elimination.cpp
  pinhole.cpp
  rigid_fit.cpp
  rotation.cpp
  track.cpp
  tracking.cpp
)
