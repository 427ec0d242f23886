// Where long work lets with_progress() see and stop it. Both do nothing on a thread that is not observed.
#pragma once

#include "scanfactor/progress.hpp"

namespace scanfactor {

/// Every task of a parallel loop starts with one.
void checkpoint();
/// A checkpoint that says how far the work is. Those that follow repeat it.
void report_progress(std::string_view task, std::size_t done, std::size_t total);

}  // namespace scanfactor
