#pragma once

#include <gmock/gmock.h>

#include <string>

#include "io/bytes.hpp"
#include "scanfactor/io.hpp"
#include "support/files.hpp"

namespace scanfactor::fixtures {

using Points = std::vector<Eigen::Vector3d>;

/// The message of what `action` throws, or nothing.
template <class Error = FileError, class Action>
std::string failure_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

/// Whether a message names the file and the cause.
inline testing::Matcher<std::string> blames(const std::string& file, const std::string& cause) {
  return testing::AllOf(testing::HasSubstr(file), testing::HasSubstr(cause));
}

template <class... Values>
std::string little_endian(Values... values) {
  std::string bytes;
  (io::append(bytes, values), ...);
  return bytes;
}

inline std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
  return text.replace(text.find(old), old.size(), fresh);
}

class FileTest : public testing::Test {
 protected:
  Cloud read(const std::string& name, const std::string& content, const ReadOptions& options = {}) const {
    return read_cloud(folder.write(name, content), options);
  }

  void expect_refused(const std::string& name, const std::string& content, const std::string& cause) const {
    EXPECT_THAT(failure_of([&] { read(name, content); }), blames(name, cause));
  }

  TemporaryFolder folder;
};

}  // namespace scanfactor::fixtures
