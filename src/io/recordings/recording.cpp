#include "io/recordings/recording.hpp"

#include <algorithm>

#include "io/files.hpp"
#include "io/recordings/unpack.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

namespace fs = std::filesystem;

/// rosbag2 adds ".zstd" to a file that it has compressed, and ROS 1 ".active" to one that it has not closed.
fs::path without_suffix(const fs::path& file) {
  const std::string last = extension_of(file);
  return last == ".zstd" || last == ".zst" || last == ".active" ? fs::path(file).replace_extension() : file;
}

/// `rosbag compress` and `reindex` put ".orig" before the last extension of the file that they started from.
fs::path without_backup_mark(const fs::path& file) {
  if (extension_of(file.stem()) != ".orig") return file;
  return fs::path(file).replace_extension().replace_extension() += file.extension();
}

std::string storage_of(const fs::path& file) { return extension_of(without_suffix(without_backup_mark(file))); }

std::unique_ptr<Recording> open_storage(const fs::path& file, const std::string& storage, SizeLimit limit) {
  if (storage == ".bag") return open_bag(file, limit);
  return storage == ".mcap" ? open_mcap(file, limit) : open_db3(file, limit);
}

}  // namespace

std::optional<MessageType> message_type_named(std::string_view spelling) {
  const std::string_view package = spelling.substr(0, spelling.find('/')),
                         name = spelling.substr(spelling.rfind('/') + 1);
  // livox_ros_driver, livox_ros_driver2 and livox_interfaces all have the same message.
  if (starts_with(package, "livox") && name == "CustomMsg") return MessageType::livox;
  if (package != "sensor_msgs") return std::nullopt;
  if (name == "PointCloud2") return MessageType::cloud;
  if (name == "LaserScan") return MessageType::laser_scan;
  return name == "Imu" ? std::optional(MessageType::imu) : std::nullopt;
}

bool is_recording(const fs::path& file) {
  const std::string storage = storage_of(file);
  return storage == ".bag" || storage == ".mcap" || storage == ".db3";
}

std::vector<fs::path> recording_parts(const std::vector<fs::path>& files) {
  std::vector<fs::path> parts;
  std::copy_if(files.begin(), files.end(), std::back_inserter(parts), [&](const fs::path& file) {
    const auto is_another = [&](const fs::path& twin) {
      return twin != file && std::count(files.begin(), files.end(), twin) > 0;
    };
    const fs::path original = without_backup_mark(file);
    return is_recording(file) && !is_another(original) && !is_another(without_suffix(original));
  });
  return parts;
}

std::unique_ptr<Recording> open_recording(const fs::path& file, SizeLimit limit) {
  const InputFile input(file);
  if (input.size() == 0) refuse("the file is empty");
  if (input.size() < zstd_mark.size() || input.read(0, zstd_mark.size()) != zstd_mark)
    return open_storage(file, storage_of(file), limit);
  std::unique_ptr<Recording> opened;
  with_temporary_file(unpacked_pieces(input),
                      [&](const fs::path& unpacked) { opened = open_storage(unpacked, storage_of(file), limit); });
  return opened;
}

}  // namespace scanfactor::io
