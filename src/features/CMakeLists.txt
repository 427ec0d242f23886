target_sources(scanfactor_core PRIVATE
  features.cpp
  rings.cpp
  scan_line.cpp
)
