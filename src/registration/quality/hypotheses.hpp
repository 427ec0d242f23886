// Other hypotheses for a pose, from the symmetries that built places have.
#pragma once

#include "registration/quality/verdict.hpp"

namespace scanfactor {

/// A room fits itself well when turned round, and nothing at that pose shows the mistake. So this turns the source
/// about the axes of its surfaces, and makes a trusted verdict a poor fit if it then fits clearly better.
void test_rotated_hypotheses(const Pyramid& target, const Pyramid& source, const Pose& T_target_source,
                             const FreeAxes& free_axes, Judgement& judgement);

}  // namespace scanfactor
