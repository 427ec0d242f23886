#pragma once

#include "registration/verdict.hpp"

namespace scanfactor {

/// A room fits itself well when turned round, and nothing at that pose shows the mistake. So this turns the source
/// about the axes of its surfaces, and makes a trusted verdict a poor fit if it then fits clearly better.
void doubt_if_outdone(const Pyramid& target, const Pyramid& source, const Pose& T_target_source, const Freedom& freedom,
                      Judgement& judgement);

}  // namespace scanfactor
