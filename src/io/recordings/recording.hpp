// A file of recorded messages, of which only the PointCloud2s matter here. Failures are Refusals.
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

/// How to find one message again. `block` and `offset` mean something only to the recording that gave them.
struct MessagePlace {
  std::uint64_t log_time;  ///< Nanoseconds.
  std::uint64_t block;
  std::uint64_t offset;
  MessageEncoding encoding;
};

using CloudTopics = std::map<std::string, std::vector<MessagePlace>>;

/// Holds one chunk at a time, and is for one thread at a time.
class Recording {
 public:
  virtual ~Recording() = default;
  /// Reads the index. Call it once, first.
  virtual CloudTopics find_clouds() = 0;
  virtual std::string read(const MessagePlace& place) = 0;
};

std::unique_ptr<Recording> open_bag(const std::filesystem::path& file, SizeLimit limit);
std::unique_ptr<Recording> open_mcap(const std::filesystem::path& file, SizeLimit limit);
std::unique_ptr<Recording> open_db3(const std::filesystem::path& file, SizeLimit limit);

bool is_recording_extension(const std::string& extension);
std::unique_ptr<Recording> open_recording(const std::filesystem::path& file, SizeLimit limit);

/// In the spelling of ROS 1 or of ROS 2.
bool is_cloud_type(std::string_view type);

}  // namespace scanfactor::io
