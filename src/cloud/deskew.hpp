// Deskewing: a sensor that moves during its sweep measures each point from another pose. These take the motion as a
// constant twist, as LOAM does (Zhang and Singh 2014), and move every point into one frame.
#pragma once

#include <string>

#include "cloud/time_span.hpp"

namespace scanfactor {

/// deskewed() for a cloud that was thinned from a sweep of this span.
Cloud deskewed_over(const TimeSpan& span, Cloud cloud, const Pose& T_target_begin, const Pose& T_target_end);

/// Moves each point to the sensor's frame at `instant`.
void deskew(Cloud& scan, double instant, const Vector6& velocity);

/// Throws, with `name`, if the cloud has no times, or a few that would squeeze the rest into an instant.
void require_times(const Cloud& cloud, const std::string& name);
[[noreturn]] void refuse_without_times(const std::string& name);

}  // namespace scanfactor
