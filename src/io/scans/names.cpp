#include "io/scans/names.hpp"

#include <algorithm>
#include <string>

#include "io/stamps.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

constexpr std::string_view digits = "0123456789";

/// Takes the digits off the front of the text, and returns them without leading zeros.
std::string_view take_leading_number(std::string_view& text) {
  const std::string_view number = text.substr(0, text.find_first_not_of(digits));
  text.remove_prefix(number.size());
  return number.substr(std::min(number.size(), number.find_first_not_of('0')));
}

std::string_view take_trailing_digits(std::string_view& text) {
  const std::string_view number = text.substr(text.find_last_not_of(digits) + 1);
  text.remove_suffix(number.size());
  return number;
}

/// From 2001 to 2096, in any unit. Serial numbers are smaller, and dates such as 20240321191800 fall outside.
std::optional<double> seconds_since_1970(std::string_view number) {
  const double ticks = parse_number(number).value_or(0);
  const double seconds = ticks / ticks_per_second(ticks);
  if (seconds < 1e9 || seconds > 4e9) return std::nullopt;
  return seconds;
}

/// Counts that lost their leading zeros differ in length, and none starts with one. Fractions that lost their trailing
/// zeros do, and those of a double have at most 7 digits.
bool end_in_unpadded_counts(const std::vector<std::string>& stems) {
  std::size_t shortest = SIZE_MAX, longest = 0;
  for (std::string_view stem : stems) {
    const std::string_view last = take_trailing_digits(stem);
    if (last.size() > 1 && last[0] == '0') return false;
    shortest = std::min(shortest, last.size());
    longest = std::max(longest, last.size());
  }
  return shortest < longest && (longest == 8 || longest == 9);
}

}  // namespace

bool naturally_before(std::string_view a, std::string_view b) {
  const bool before_as_text = a < b;
  while (!a.empty() && !b.empty()) {
    if (is_digit(a[0]) && is_digit(b[0])) {
      const std::string_view from_a = take_leading_number(a);
      const std::string_view from_b = take_leading_number(b);
      if (from_a != from_b) return std::pair(from_a.size(), from_a) < std::pair(from_b.size(), from_b);
    } else {
      if (a[0] != b[0]) return a < b;
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  return a.size() == b.size() ? before_as_text : a.empty();
}

std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (!entry.is_directory() && !starts_with(entry.path().filename().native(), ".")) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end(),
            [](const auto& a, const auto& b) { return naturally_before(a.native(), b.native()); });
  return files;
}

std::optional<double> stamp_in_name(std::string_view stem, bool unpadded) {
  std::string last(take_trailing_digits(stem));
  if (last.empty()) return std::nullopt;
  if (const auto seconds = seconds_since_1970(last)) return seconds;
  if (stem.empty()) return std::nullopt;

  if (unpadded && last.size() < 9) last.insert(0, 9 - last.size(), '0');
  const char mark = stem.back();
  stem.remove_suffix(1);
  const std::string whole(take_trailing_digits(stem));
  const bool dated = whole.size() == 10 && seconds_since_1970(whole);
  if (mark == '.' && (dated || (!whole.empty() && stem.empty()))) return parse_number(whole + '.' + last);
  // Seconds and nanoseconds, as ROS counts them. Fewer digits could be a fraction or a count that lost its zeros.
  if ((mark == '_' || mark == '-') && dated && last.size() == 9) return parse_number(whole + '.' + last);
  return std::nullopt;
}

std::vector<double> stamps_in_names(const std::vector<std::string>& stems) {
  const bool unpadded = end_in_unpadded_counts(stems);
  std::vector<double> stamps;
  for (const std::string& stem : stems) {
    const auto stamp = stamp_in_name(stem, unpadded);
    if (!stamp) return {};
    stamps.push_back(*stamp);
  }
  return stamps;
}

}  // namespace scanfactor::io
