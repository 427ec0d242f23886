// Keyword arguments into the library's options. A keyword has the name of the member that it sets.
#pragma once

#include <nanobind/nanobind.h>

#include "scanfactor/io.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor::python {

/// Raises TypeError for an unknown keyword or a value of the wrong type. None stands for the default.
/// Options is ReadOptions, ScanOptions, FeatureOptions, CostOptions, AlignOptions, OdometryOptions or LocalizerOptions.
template <class Options>
Options options_from(const nanobind::dict& keywords);

}  // namespace scanfactor::python
