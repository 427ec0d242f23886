#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace scanfactor::fixtures {

/// The folder of real scans: $SCANFACTOR_DATA, or ../shared/data from the project's root. It may not exist.
std::filesystem::path real_data();

#define SKIP_WITHOUT_REAL_DATA() \
  if (!std::filesystem::exists(scanfactor::fixtures::real_data())) GTEST_SKIP() << "no real data: set SCANFACTOR_DATA"

/// A new, empty folder that is removed with its contents.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  std::filesystem::path write(const std::string& name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

std::string contents_of(const std::filesystem::path& file);

}  // namespace scanfactor::fixtures
