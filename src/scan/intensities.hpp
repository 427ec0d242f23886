// What the photometric methods read of a scan, scaled so that the sensor's range of values does not matter.
#pragma once

#include <vector>

#include "common/simd/rows.hpp"
#include "scanfactor/cloud.hpp"

namespace scanfactor {

class ScanData;

/// One number for the look of each point, in a scan's order: its intensity, or the brightness of its colour.
struct Intensities {
  enum class Kind { none, intensity, color };

  Intensities() = default;
  Intensities(const Cloud& cloud, const ScanData& scan);
  Intensities(Kind of_kind, std::vector<float> given) : kind(of_kind), values(std::move(given)) {}

  Kind kind = Kind::none;
  std::vector<float> values;
};

struct IntensityGradients {
  explicit IntensityGradients(const ScanData& scan, std::size_t neighbors);
  IntensityGradients(std::vector<Row> given, double length) : rows(std::move(given)), length_of_unit(length) {}

  std::vector<Row> rows;  ///< As fit_gradients() gives them.
  /// The length over which the intensity typically changes by 1. Times this, a difference in intensity is a distance,
  /// whatever the sensor's range. It is 0 if the intensity is the same everywhere.
  double length_of_unit = 0;
};

/// Throws MissingField, with `name`, if the scan has none.
void require_intensities(const ScanData& scan, const std::string& name);
/// Throws MissingField unless both have them, and of the same kind.
void require_comparable_intensities(const ScanData& target, const ScanData& source);

}  // namespace scanfactor
