target_sources(scanfactor_core PRIVATE
  batch.cpp
  gicp.cpp
  icp.cpp
  method_table.cpp
  ndt.cpp
  plane.cpp
  scan_cost.cpp
  sums.cpp
  vgicp.cpp
)
