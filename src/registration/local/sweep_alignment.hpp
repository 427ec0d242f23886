// Continuous-time registration (Dellenbach et al. 2022): the source's poses at the begin and the end of its sweep.
#pragma once

#include "cost/batch.hpp"
#include "registration/local/free_axes.hpp"
#include "registration/local/schedule.hpp"

namespace scanfactor {

/// Between the pyramids' origins.
struct SweepPoses : SweepEnds {
  bool settled = false;
  double tolerance = 0;
};

/// Coarse to fine over both ends of the source's sweep, from a pose of the whole. It adds its work to `counts`.
SweepPoses align_sweep(const Pyramid& target, const Pyramid& source, const Pose& rigid, const Schedule& schedule,
                       const SolverOptions& options, const FreeAxes& free_axes, Counts& counts);

/// The source cloud as it would be had it been scanned in its first instant.
Cloud straightened(const Cloud& cloud, const Pyramid& source, const SweepEnds& poses);

}  // namespace scanfactor
