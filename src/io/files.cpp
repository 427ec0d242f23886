#include "io/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <system_error>

#include "io/memory.hpp"
#include "io/text.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::io {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_with_errno(std::string_view action) {
  refuse("cannot {}: {}", action, std::generic_category().message(errno));
}

/// Repeats a system call that a signal interrupted.
template <class Call>
std::size_t bytes_moved(std::string_view action, const Call& call) {
  while (true) {
    const ssize_t count = call();
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR) refuse_with_errno(action);
  }
}

/// Writing through a symbolic link replaces the file that it points to, not the link.
fs::path destination_of(const fs::path& file) {
  return fs::is_symlink(file) ? fs::weakly_canonical(file.parent_path() / fs::read_symlink(file)) : file;
}

/// A hidden file beside its destination, removed unless it is published.
class Draft {
 public:
  explicit Draft(fs::path destination, mode_t mode = 0666) : destination_(std::move(destination)) {
    static std::atomic<unsigned> drafts = 0;
    do {
      path_ = destination_.parent_path() / fmt::format(".scanfactor-{}-{}.part", getpid(), drafts++);
      descriptor_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    } while (descriptor_ < 0 && errno == EEXIST);
    if (descriptor_ < 0) refuse_with_errno("write in its folder");
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    close(descriptor_);
    if (!published_) unlink(path_.c_str());
  }

  const fs::path& path() const { return path_; }

  void append(std::string_view content) const {
    while (!content.empty()) {
      content.remove_prefix(bytes_moved("write", [&] { return write(descriptor_, content.data(), content.size()); }));
    }
  }

  void publish() {
    struct stat old {};
    if (stat(destination_.c_str(), &old) == 0) fchmod(descriptor_, old.st_mode & 0777);
    if (fsync(descriptor_) != 0 && errno != EINVAL) refuse_with_errno("write");
    if (rename(path_.c_str(), destination_.c_str()) != 0) refuse_with_errno("write");
    published_ = true;
  }

 private:
  fs::path destination_;
  fs::path path_;
  int descriptor_ = -1;
  bool published_ = false;
};

void check_replaceable(const fs::path& file) {
  if (!fs::exists(file)) return;
  if (!fs::is_regular_file(file)) refuse("cannot write: it is a folder or a device, not a file");
  if (access(file.c_str(), W_OK) != 0) refuse_with_errno("write");
}

}  // namespace

std::string extension_of(const fs::path& file) { return lower_case(file.extension().string()); }

InputFile::InputFile(const fs::path& file) {
  if (fs::is_directory(file)) refuse("it is a folder, not a file");
  descriptor_ = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) refuse_with_errno("open");
  struct stat status {};
  if (fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
}

InputFile::~InputFile() { close(descriptor_); }

std::string InputFile::read(std::uint64_t offset, std::uint64_t count) const {
  if (offset > size_ || count > size_ - offset) {
    refuse("cut off: {} bytes should follow byte {}, but the file ends at byte {}", count, offset, size_);
  }
  std::string bytes;
  reserve_to_fill(bytes, count);
  bytes.resize(count);
  for (std::size_t done = 0; done < count;) {
    const auto from = static_cast<off_t>(offset + done);
    const std::size_t got = bytes_moved("read", [&] { return pread(descriptor_, &bytes[done], count - done, from); });
    if (got == 0) refuse("it became shorter while it was being read");
    done += got;
  }
  return bytes;
}

std::string InputFile::read_all(SizeLimit limit) const {
  limit.check(size_, "the file");
  if (size_ > 0) return read(0, size_);
  std::string bytes;
  std::array<char, 1 << 14> piece{};
  while (const std::size_t got = bytes_moved("read", [&] { return ::read(descriptor_, piece.data(), piece.size()); })) {
    limit.check(bytes.size() + got, "the stream");
    bytes.append(piece.data(), got);
  }
  return bytes;
}

std::string read_file(const fs::path& file, SizeLimit limit) {
  std::string bytes = InputFile(file).read_all(limit);
  if (bytes.empty()) refuse("the file is empty");
  return bytes;
}

void write_file(const fs::path& file, std::string_view content) {
  check_replaceable(file);
  Draft draft(destination_of(file));
  draft.append(content);
  draft.publish();
}

void write_file_by(const fs::path& file, const std::function<void(const fs::path&)>& write) {
  check_replaceable(file);
  Draft draft(destination_of(file));
  write(draft.path());
  draft.publish();
}

void with_temporary_file(const std::function<std::string_view()>& next,
                         const std::function<void(const fs::path&)>& open) {
  const Draft draft(fs::temp_directory_path() / "unpacked", 0600);
  for (std::string_view piece = next(); !piece.empty(); piece = next()) {
    try {
      draft.append(piece);
    } catch (const Refusal& failure) {
      refuse("it is unpacked into {} (set TMPDIR to change that): {}", draft.path().parent_path().string(),
             failure.what());
    }
  }
  open(draft.path());
}

void check_writable(const fs::path& file) {
  check_replaceable(file);
  const Draft trial(destination_of(file));
}

}  // namespace scanfactor::io

void scanfactor::check_output(const std::filesystem::path& file) {
  io::run_naming(file, [&] { io::check_writable(file); });
}
