// The options that leave out some of a scan's points by where they lie in the sensor's frame.
#pragma once

#include <optional>

#include "common/require.hpp"
#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// For OdometryOptions and MapOptions. Throws std::invalid_argument, with the option's name.
template <class Options>
void check_range_crop(const Options& options) {
  require_not_negative("min_range", options.min_range);
  if (options.max_range)
    require_option(*options.max_range > options.min_range, "max_range", *options.max_range, "above min_range");
  if (options.body && !(options.body->sizes().array() >= 0).all())
    throw std::invalid_argument("body must have its least x, y and z first, and then its greatest");
}

}  // namespace scanfactor
