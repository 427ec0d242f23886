// An IMU's samples, and their files. docs/imu.md describes those, and how odometry uses the samples.
#pragma once

#include <filesystem>
#include <vector>

#include "scanfactor/io.hpp"

namespace scanfactor {

/// Along the IMU's own axes.
struct ImuSample {
  double stamp = 0;                                 ///< Seconds, on the clock of the scans' stamps.
  Eigen::Vector3d rate = Eigen::Vector3d::Zero();   ///< Radians a second.
  Eigen::Vector3d force = Eigen::Vector3d::Zero();  ///< Specific force, in m/s^2 or in g. At rest it points up.
};

/// Reads a table with a header, a KITTI `oxts` folder, or the sensor_msgs/Imu of a recording, of which `options.topic`
/// names one. The samples are in order, with no repeats. Throws FileError.
std::vector<ImuSample> read_imu(const std::filesystem::path& path, const ReadOptions& options = {});
/// Writes a table with the header t,wx,wy,wz,ax,ay,az, whole or not at all. Throws FileError.
void write_imu(const std::filesystem::path& file, const std::vector<ImuSample>& samples);

}  // namespace scanfactor
