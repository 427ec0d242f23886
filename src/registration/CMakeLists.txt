target_sources(scanfactor_matching PRIVATE
  align.cpp
  far_field.cpp
  local/degeneracy_prior.cpp
  local/evaluator.cpp
  local/free_axes.cpp
  local/schedule.cpp
  local/solver.cpp
  local/sweep_alignment.cpp
  pair.cpp
  quality/evidence.cpp
  quality/hypotheses.cpp
  quality/overlap.cpp
  quality/verdict.cpp
  text.cpp
)
