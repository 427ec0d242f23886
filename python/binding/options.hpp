// Keyword arguments into the library's options. A keyword has the name of the member that it sets.
#pragma once

#include "shapes.hpp"

namespace scanfactor::python {

/// What minimize() takes.
struct MinimizeOptions : SolverOptions {
  LockedAxes lock;
};

template <class T, class... Listed>
inline constexpr bool is_one_of = (std::is_same_v<T, Listed> || ...);

/// Raises TypeError for an unknown keyword or a value of the wrong type. None stands for the default.
template <class Options>
Options options_from(const nb::dict& keywords);

template <class Options>
struct Convert<
    Options, std::enable_if_t<is_one_of<Options, ReadOptions, ScanOptions, FeatureOptions, CostOptions, MinimizeOptions,
                                        AlignOptions, GlobalOptions, RefineOptions, OdometryOptions, LocalizerOptions,
                                        TrackingOptions, GeoreferenceOptions, BundleOptions, SimulationOptions>>> {
  static Options in(nb::handle given, const std::string& /*name*/) {
    return options_from<Options>(nb::cast<nb::dict>(given));
  }
};

}  // namespace scanfactor::python
