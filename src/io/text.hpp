// Text as people save it: encodings, line ends, words and numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace scanfactor::io {

/// UTF-16 and UTF-32 become UTF-8, and a byte-order mark goes. Other bytes stay: digits are alike in every code page.
std::string decode_text(std::string bytes);

/// Walks through lines that end in LF, CRLF or CR.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// The next line without its end; nothing after the last.
  std::optional<std::string_view> next();
  /// Of the line last returned, from 1.
  std::size_t number() const { return number_; }
  /// What follows the line last returned.
  std::string_view rest() const { return rest_; }
  /// Binary data follow this line. If lines end in a lone CR, a first byte that looks like LF is data.
  std::string_view rest_as_binary() const;

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
  std::size_t last_end_size_ = 0;
  bool saw_lone_cr_ = false;
};

inline bool starts_with(std::string_view text, std::string_view start) { return text.substr(0, start.size()) == start; }
inline bool ends_with(std::string_view text, std::string_view end) {
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}
inline bool is_digit(char character) { return character >= '0' && character <= '9'; }

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
std::string joined(const std::vector<std::string>& words);

/// Takes the first word off `text`. It is empty when there is none left.
std::string_view take_word(std::string_view& text);
std::vector<std::string_view> words_of(std::string_view line);

/// The nearest double, if the whole word is a number with a decimal point, an infinity or a NaN. No locale applies.
std::optional<double> parse_number(std::string_view word);
/// The same, with a decimal comma allowed.
std::optional<double> parse_local_number(std::string_view word);
std::optional<std::uint64_t> parse_count(std::string_view word);

}  // namespace scanfactor::io
