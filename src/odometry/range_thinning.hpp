// The first step for a raw scan. It sees every point, so it crops and thins in one pass.
#pragma once

#include "odometry/deskewed_scan.hpp"

namespace scanfactor {

/// The scan's returns between two ranges, thinned on all threads, and with their seconds from the middle of the sweep
/// if it has a span. To first order, deskewing a voxel's mean by its mean time is the same as deskewing each of its
/// points.
Cloud thinned_between(const Cloud& scan, const SweepTimes& times, double spacing, double min_range, double max_range);

}  // namespace scanfactor
