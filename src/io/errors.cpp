#include "io/errors.hpp"

#include <filesystem>
#include <new>

#include "scanfactor/io.hpp"

namespace scanfactor::io {

void refuse_with(fmt::string_view cause, fmt::format_args values) { throw Refusal(fmt::vformat(cause, values)); }

void run_naming(const std::string& name, FunctionRef<void()> work) {
  try {
    work();
  } catch (const Refusal& refusal) {
    throw FileError(fmt::format("{}: {}", name, refusal.what()));
  } catch (const std::filesystem::filesystem_error& error) {
    throw FileError(fmt::format("{}: {}", name, error.code().message()));
  } catch (const std::bad_alloc&) {
    throw FileError(fmt::format("{}: there is not enough memory for it", name));
  }
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown;
  for (const char character : text.substr(0, longest)) {
    const auto code = static_cast<unsigned char>(character);
    shown += code < 0x20 || code > 0x7e ? fmt::format("\\x{:02x}", code) : std::string(1, character);
  }
  return fmt::format("'{}{}'", shown, text.size() > longest ? "..." : "");
}

void SizeLimit::check(std::uint64_t size, std::string_view what) const {
  if (size <= bytes) return;
  throw OverLimit(
      fmt::format("{} takes {} MiB, over the size limit of {} MiB", what, ((size - 1) >> 20) + 1, bytes >> 20));
}

}  // namespace scanfactor::io
