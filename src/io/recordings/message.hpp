// sensor_msgs' PointCloud2, LaserScan and Imu, and Livox's CustomMsg, serialized by ROS 1 or as ROS 2's CDR.
#pragma once

#include <string_view>

#include "io/clouds/columns.hpp"
#include "io/recordings/recording.hpp"
#include "scanfactor/imu.hpp"

namespace scanfactor::io {

struct MessageHeader {
  double stamp = 0;  ///< Seconds: when the scan was taken, not when it was recorded.
  std::string frame;
};

MessageHeader parse_message_header(std::string_view bytes, MessageEncoding encoding);

ImuSample parse_imu_message(std::string_view bytes, MessageEncoding encoding);

PointColumns parse_message_points(std::string_view bytes, MessageEncoding encoding,
                                  MessageType type = MessageType::cloud);

}  // namespace scanfactor::io
