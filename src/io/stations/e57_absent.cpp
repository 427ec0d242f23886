#include "io/stations/e57.hpp"

namespace scanfactor::io {

void require_e57() {
  refuse("this build has no E57: build with libE57Format (tools/setup), or convert the file to PTX or LAS");
}

std::unique_ptr<StationFile> open_e57(const std::filesystem::path& /*file*/, SizeLimit /*limit*/) {
  return require_e57(), nullptr;
}

void write_e57(const std::filesystem::path& /*file*/, std::size_t /*stations*/,
               const std::function<void(std::size_t, const AddStation&)>& /*give*/) {
  require_e57();
}

void copy_e57(const std::filesystem::path& /*file*/, const std::filesystem::path& /*source*/,
              const std::vector<Pose>& /*poses*/, SizeLimit /*limit*/) {
  require_e57();
}

}  // namespace scanfactor::io
