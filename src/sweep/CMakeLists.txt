target_sources(scanfactor_core PRIVATE
  sweep_alignment.cpp
  sweep_cost.cpp
  sweep_kernel.cpp
)
