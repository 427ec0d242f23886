// When a sample of the source says as much as all of its points would.
#pragma once

#include "registration/quality/verdict.hpp"

namespace scanfactor {

/// The size that a sample of `all_points` should have, by its own evidence and the judgement on that. It is the present
/// size if more points could neither change the verdict nor move the pose by much of its deviation, and otherwise at
/// least twice that, or all. Only all points may refuse a pose or call it degenerate.
std::size_t sufficient_sample_size(const Evidence& evidence, const Judgement& judgement, std::size_t all_points);

}  // namespace scanfactor
