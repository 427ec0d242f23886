// Parsers see bytes, not files: they throw the cause alone, and `naming` puts the file's name before it.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include "common/function_ref.hpp"

namespace scanfactor::io {

class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Not a fault of the file, so it must not be taken for where the file breaks off.
class OverLimit : public Refusal {
 public:
  using Refusal::Refusal;
};

[[noreturn]] void refuse_with(fmt::string_view cause, fmt::format_args values);

template <class... Values>
[[noreturn]] void refuse(fmt::format_string<Values...> cause, Values&&... values) {
  refuse_with(cause, fmt::make_format_args(values...));
}

/// Runs `work`, and turns a Refusal or a lack of memory into a FileError that starts with `name`.
void run_naming(const std::string& name, FunctionRef<void()> work);

/// The same, for work that has a result.
template <class Work>
auto naming(const std::string& name, const Work& work) {
  decltype(work()) result{};
  run_naming(name, [&] { result = work(); });
  return result;
}

/// A piece of a file for a message: in quotes, short, and with anything but printable ASCII spelled out.
std::string excerpt(std::string_view text);

/// The most bytes that may be held for one file, block or message.
struct SizeLimit {
  std::uint64_t bytes = std::uint64_t{4096} << 20;

  void check(std::uint64_t size, std::string_view what) const;
};

}  // namespace scanfactor::io
