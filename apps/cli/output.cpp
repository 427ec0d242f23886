#include "cli/output.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <nlohmann/json.hpp>

namespace scanfactor::cli {

void print_json(const Json& result) {
  // File names need not be UTF-8.
  fmt::print("{}\n", result.dump(-1, ' ', false, Json::error_handler_t::replace));
}

void warn(std::string_view message) { fmt::print(stderr, "scanfactor: {}\n", printable(message)); }

std::string with_commas(const std::vector<std::string>& names) {
  std::string list;
  for (const std::string& name : names) list += (list.empty() ? "" : ", ") + name;
  return list;
}

ProgressLine::ProgressLine() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (on_terminal_) std::fputs("\r\033[K", stderr);
}

void ProgressLine::show(std::string_view text) const {
  if (on_terminal_) fmt::print(stderr, "\r{}\033[K", printable(text));
}

}  // namespace scanfactor::cli
