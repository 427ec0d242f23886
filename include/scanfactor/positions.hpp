// Measured positions, such as a GNSS receiver's, paired with the scans that they belong to. georeference() anchors a
// map to them, and docs/cameras.md describes their files.
#pragma once

#include <filesystem>
#include <optional>
#include <tuple>
#include <vector>

#include "scanfactor/io.hpp"

namespace scanfactor {

/// Where the antenna was when a scan was taken, in a Cartesian frame with z up, such as UTM.
struct MeasuredPosition {
  std::size_t scan = 0;
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  double sigma = 1;  ///< Standard deviation on each axis, in the clouds' unit.
  /// If set, it takes the place of `sigma`. GNSS is worse in height than across.
  std::optional<Eigen::Matrix3d> covariance = {};

  /// A structured binding takes the first three members.
  template <std::size_t i>
  auto& get() {
    return std::get<i>(std::tie(scan, position, sigma));
  }
  template <std::size_t i>
  const auto& get() const {
    return std::get<i>(std::tie(scan, position, sigma));
  }
};

/// Reads rows of `[stamp] x y z`, with no deviation, one, or one for each axis, and pairs them with the scans: by time
/// where both have stamps, and otherwise by the scan's number or the row's. `sigma` serves the rows that give none.
/// Throws FileError.
std::vector<MeasuredPosition> read_positions(const std::filesystem::path& file, const ScanSequence& scans,
                                             double sigma = 1);

}  // namespace scanfactor

template <>
struct std::tuple_size<scanfactor::MeasuredPosition> : std::integral_constant<std::size_t, 3> {};
template <std::size_t i>
struct std::tuple_element<i, scanfactor::MeasuredPosition> {
  using type = std::remove_reference_t<decltype(std::declval<scanfactor::MeasuredPosition&>().get<i>())>;
};
