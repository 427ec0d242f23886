// Measured positions, such as a GNSS receiver's, paired with the scans that they belong to. georeference() anchors a
// map to them, and docs/cameras.md describes their files.
#pragma once

#include <filesystem>
#include <vector>

#include "scanfactor/io.hpp"

namespace scanfactor {

/// Where the antenna was when a scan was taken, in a Cartesian frame with z up, such as UTM.
struct MeasuredPosition {
  std::size_t scan = 0;
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  double sigma = 1;  ///< Standard deviation on each axis, in the clouds' unit.
};

/// Reads rows of `[stamp] x y z [sigma]`, and pairs them with the scans: by time where both have stamps, and otherwise
/// by the scan's number or the row's. `sigma` serves the rows that give none. Throws FileError.
std::vector<MeasuredPosition> read_positions(const std::filesystem::path& file, const ScanSequence& scans,
                                             double sigma = 1);

}  // namespace scanfactor
