// A file of recorded messages, of which only scans and an IMU's samples matter here. Failures are Refusals.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "io/errors.hpp"

namespace scanfactor::io {

enum class MessageEncoding : std::uint8_t { ros1, cdr };
/// Where no topic is named, the earlier type is preferred.
enum class MessageType : std::uint8_t { cloud, livox, laser_scan, imu };

/// In the spelling of ROS 1 or of ROS 2.
std::optional<MessageType> message_type_named(std::string_view spelling);

struct Topic {
  std::string name;
  MessageType type;

  bool operator<(const Topic& other) const { return std::tie(type, name) < std::tie(other.type, other.name); }
};

/// How to find one message again. `block` and `offset` mean something only to the recording that gave them.
struct MessagePlace {
  std::uint64_t log_time;  ///< Nanoseconds.
  std::uint64_t block;
  std::uint64_t offset;
  MessageEncoding encoding;
};

struct RecordingIndex {
  std::map<Topic, std::vector<MessagePlace>> topics;
  /// If not, the file was cut off or never closed, and these are the messages before the break.
  bool is_whole = true;
};

/// Holds one chunk at a time, and is for one thread at a time.
class Recording {
 public:
  virtual ~Recording() = default;
  /// Call it once, first.
  virtual RecordingIndex index() = 0;
  virtual std::string read(const MessagePlace& place) = 0;
};

std::unique_ptr<Recording> open_bag(const std::filesystem::path& file, SizeLimit limit);
std::unique_ptr<Recording> open_mcap(const std::filesystem::path& file, SizeLimit limit);
std::unique_ptr<Recording> open_db3(const std::filesystem::path& file, SizeLimit limit);
/// For a database that SQLite cannot read to its end.
std::unique_ptr<Recording> open_db3_pages(const std::filesystem::path& file, SizeLimit limit);

/// By its name.
bool is_recording(const std::filesystem::path& file);
/// The recordings among a folder's files, without those that are another's backup or compressed twin.
std::vector<std::filesystem::path> recording_parts(const std::vector<std::filesystem::path>& files);
std::unique_ptr<Recording> open_recording(const std::filesystem::path& file, SizeLimit limit);

}  // namespace scanfactor::io
