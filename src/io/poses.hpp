// The parsers of pose files, apart from the files so that they can be fuzzed. docs/formats.md describes the rows.
#pragma once

#include <filesystem>
#include <string_view>

#include "scanfactor/io.hpp"

namespace scanfactor::io {

/// Mends rounding, and refuses anything else.
Pose rigid_or_refused(const Pose& T, const std::string& name);

// These take decoded text, and throw Refusals.
Trajectory parse_trajectory(std::string_view text);
Pose parse_pose(std::string_view text);
/// The `Tr` row of KITTI's calib.txt, if it has one.
std::optional<Pose> parse_calibration(std::string_view text);
/// KITTI's times.txt: seconds, one line for each scan.
std::vector<double> parse_times(std::string_view text, std::size_t scans);

}  // namespace scanfactor::io
