// An IMU's samples from text. docs/imu.md describes the columns. Failures are Refusals.
#pragma once

#include <string_view>
#include <vector>

#include "scanfactor/imu.hpp"

namespace scanfactor::io {

/// In the order of the rows.
std::vector<ImuSample> parse_imu_table(std::string_view text);

/// KITTI's timestamps.txt, as seconds since 1970 with its times taken for UTC.
std::vector<double> parse_dates(std::string_view text);
/// One file of KITTI's oxts/data.
ImuSample parse_oxts(std::string_view text, double stamp);

}  // namespace scanfactor::io
