#pragma once

#include <vector>

#include "scanfactor/cloud.hpp"
#include "simd/rows.hpp"

namespace scanfactor {

class ScanData;

/// One number for the look of each point, in a scan's order: its intensity, or the brightness of its colour.
struct Shades {
  enum class Kind { none, intensity, color };

  Shades() = default;
  Shades(const Cloud& cloud, const ScanData& scan);

  Kind kind = Kind::none;
  std::vector<float> values;
};

struct ShadeGradients {
  explicit ShadeGradients(const ScanData& scan, std::size_t neighbors);

  std::vector<Row> rows;  ///< As fit_gradients() gives them.
  /// The length over which the shade typically changes by 1. Times this, a difference in shade is a distance, whatever
  /// the sensor's range. It is 0 if the shade is the same everywhere.
  double length_of_unit = 0;
};

/// Throws std::invalid_argument, naming the field, unless both have shades of the same kind.
void require_shades(const ScanData& target, const ScanData& source);

}  // namespace scanfactor
