#include "io/recordings/recording.hpp"

#include "io/files.hpp"

namespace scanfactor::io {

bool is_recording_extension(const std::string& extension) {
  return extension == ".bag" || extension == ".mcap" || extension == ".db3" || extension == ".zstd";
}

std::unique_ptr<Recording> open_recording(const std::filesystem::path& file, SizeLimit limit) {
  if (InputFile(file).size() == 0) refuse("the file is empty");
  const std::string extension = extension_of(file);
  if (extension == ".bag") return open_bag(file, limit);
  if (extension == ".mcap") return open_mcap(file, limit);
  if (extension == ".db3") return open_db3(file, limit);
  refuse("it is compressed as a whole: unpack it first, with `zstd -d`");
}

std::string_view name_of(MessageType type) { return type == MessageType::cloud ? "PointCloud2" : "Imu"; }

bool is_of_type(std::string_view spelling, MessageType type) {
  return spelling == fmt::format("sensor_msgs/{}", name_of(type)) ||
         spelling == fmt::format("sensor_msgs/msg/{}", name_of(type));
}

}  // namespace scanfactor::io
