// A file of recorded messages, of which only clouds and an IMU's samples matter here. Failures are Refusals.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/errors.hpp"

namespace scanfactor::io {

enum class MessageEncoding { ros1, cdr };
enum class MessageType { cloud, imu };

/// How to find one message again. `block` and `offset` mean something only to the recording that gave them.
struct MessagePlace {
  std::uint64_t log_time;  ///< Nanoseconds.
  std::uint64_t block;
  std::uint64_t offset;
  MessageEncoding encoding;
};

using Topics = std::map<std::string, std::vector<MessagePlace>>;

/// Holds one chunk at a time, and is for one thread at a time.
class Recording {
 public:
  virtual ~Recording() = default;
  /// Reads the index. Call it once, first.
  virtual Topics find(MessageType type) = 0;
  virtual std::string read(const MessagePlace& place) = 0;
};

std::unique_ptr<Recording> open_bag(const std::filesystem::path& file, SizeLimit limit);
std::unique_ptr<Recording> open_mcap(const std::filesystem::path& file, SizeLimit limit);
std::unique_ptr<Recording> open_db3(const std::filesystem::path& file, SizeLimit limit);

bool is_recording_extension(const std::string& extension);
std::unique_ptr<Recording> open_recording(const std::filesystem::path& file, SizeLimit limit);

/// Such as "PointCloud2".
std::string_view name_of(MessageType type);
/// In the spelling of ROS 1 or of ROS 2.
bool is_of_type(std::string_view spelling, MessageType type);

}  // namespace scanfactor::io
