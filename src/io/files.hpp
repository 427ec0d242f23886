// Bytes to and from disk. Failures are Refusals: call these inside `naming`.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "io/errors.hpp"

namespace scanfactor::io {

/// Such as ".pcd", whatever the letter case.
std::string extension_of(const std::filesystem::path& file);

/// An open file or pipe.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& file);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  /// 0 for a pipe.
  std::uint64_t size() const { return size_; }
  /// Refuses a range that ends past the file before it allocates. Threads may call it at once.
  std::string read(std::uint64_t offset, std::uint64_t count) const;
  std::string read_all(SizeLimit limit) const;

 private:
  int descriptor_;
  std::uint64_t size_ = 0;
};

/// Refuses an empty file.
std::string read_file(const std::filesystem::path& file, SizeLimit limit = {});

/// Writes beside `file` and renames, so that it holds either what it held before or all of `content`.
void write_file(const std::filesystem::path& file, std::string_view content);

/// The same for a library that writes only to a path. It is given one that exists.
void write_file_by(const std::filesystem::path& file, const std::function<void(const std::filesystem::path&)>& write);

/// Makes a file in the temporary folder out of the pieces that `next` gives until an empty one, and removes it when
/// `open` returns. What `open` has opened stays readable.
void with_temporary_file(const std::function<std::string_view()>& next,
                         const std::function<void(const std::filesystem::path&)>& open);

/// Refuses a path that `write_file` would refuse, and changes nothing.
void check_writable(const std::filesystem::path& file);

}  // namespace scanfactor::io
