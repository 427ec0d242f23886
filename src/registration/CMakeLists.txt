target_sources(scanfactor_core PRIVATE
  align.cpp
  evaluator.cpp
  evidence.cpp
  freedom.cpp
  hold.cpp
  pair.cpp
  pyramid.cpp
  rivals.cpp
  solver.cpp
  verdict.cpp
)
