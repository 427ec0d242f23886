#include "app/output.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <nlohmann/json.hpp>

namespace scanfactor::app {

void print_json(const Json& result) {
  // File names need not be UTF-8.
  fmt::print("{}\n", result.dump(-1, ' ', false, Json::error_handler_t::replace));
}

void warn(std::string_view message) { fmt::print(stderr, "scanfactor: {}\n", printable(message)); }

std::string printable(std::string_view text) {
  std::string shown;
  for (const char character : text) {
    const auto code = static_cast<unsigned char>(character);
    shown += code < 0x20 || code == 0x7f ? fmt::format("\\x{:02x}", code) : std::string(1, character);
  }
  return shown;
}

ProgressLine::ProgressLine() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (on_terminal_) std::fputs("\r\033[K", stderr);
}

void ProgressLine::show(std::string_view text) const {
  if (on_terminal_) fmt::print(stderr, "\r{}\033[K", printable(text));
}

}  // namespace scanfactor::app
