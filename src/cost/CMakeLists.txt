target_sources(scanfactor_core PRIVATE
  batch.cpp
  color.cpp
  gicp.cpp
  icp.cpp
  loam.cpp
  make_cost.cpp
  method_table.cpp
  ndt.cpp
  plane.cpp
  point_cost.cpp
  scan_cost.cpp
  sums.cpp
  vgicp.cpp
)
