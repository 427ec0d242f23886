#include "io/text.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include "io/errors.hpp"

namespace scanfactor::io {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  std::string_view mark;
  std::size_t unit_size;
  bool big_endian;
};

// UTF-32's little-endian mark starts with UTF-16's, so it comes first.
constexpr std::array<Encoding, 5> marked_encodings = {{{"\xff\xfe\0\0"sv, 4, false},
                                                       {"\0\0\xfe\xff"sv, 4, true},
                                                       {"\xff\xfe", 2, false},
                                                       {"\xfe\xff", 2, true},
                                                       {"\xef\xbb\xbf", 1, false}}};

std::optional<Encoding> encoding_of(std::string_view bytes) {
  for (const Encoding& encoding : marked_encodings) {
    if (starts_with(bytes, encoding.mark)) return encoding;
  }
  // Unmarked UTF-16 shows by the zero half of each ASCII character.
  if (bytes.size() < 4) return std::nullopt;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return Encoding{"", 2, false};
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return Encoding{"", 2, true};
  return std::nullopt;
}

/// Characters past U+FFFF occur only in titles and comments, and become the replacement character.
void append_utf8(std::string& text, std::uint32_t code) {
  if (code > 0xffff || (code >= 0xd800 && code < 0xe000)) code = 0xfffd;
  const auto put = [&](std::uint32_t byte) { text += static_cast<char>(byte); };
  if (code < 0x80) return put(code);
  if (code < 0x800) {
    put(0xc0 | code >> 6);
  } else {
    put(0xe0 | code >> 12);
    put(0x80 | (code >> 6 & 0x3f));
  }
  put(0x80 | (code & 0x3f));
}

std::string to_utf8(std::string_view bytes, const Encoding& encoding) {
  const std::size_t size = encoding.unit_size;
  if (bytes.size() % size != 0) refuse("cut off in the middle of a UTF-{} character", 8 * size);
  std::string text;
  text.reserve(bytes.size() / size);
  for (std::size_t at = 0; at < bytes.size(); at += size) {
    std::uint32_t code = 0;
    for (std::size_t i = 0; i < size; ++i) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (encoding.big_endian ? i : size - 1 - i)]);
    }
    append_utf8(text, code);
  }
  return text;
}

bool is_visible(char character) { return character > ' ' && character < 0x7f; }

/// The length of the blank that starts the text, or 0. Besides ASCII's, these are the no-break space of text copied
/// from a page, the byte-order mark inside joined files, and the end-of-file character of DOS.
std::size_t leading_blank(std::string_view text) {
  const char first = text.front();
  if (is_visible(first)) return 0;
  if (first == ' ' || (first >= '\t' && first <= '\r') || first == '\x1a') return 1;
  for (const std::string_view blank : {"\xc2\xa0"sv, "\xef\xbb\xbf"sv}) {
    if (starts_with(text, blank)) return blank.size();
  }
  return 0;
}

void skip_blanks(std::string_view& text) {
  while (!text.empty() && leading_blank(text) > 0) text.remove_prefix(leading_blank(text));
}

/// Spellings that are not C's: a plus sign, a typeset minus, and the NaNs of Microsoft's older runtimes.
std::optional<double> parse_unusual_number(std::string_view word) {
  for (const std::string_view nan : {"1.#QNAN"sv, "-1.#QNAN"sv, "1.#IND"sv, "-1.#IND"sv, "1.#INF"sv, "-1.#INF"sv}) {
    if (starts_with(word, nan)) return std::numeric_limits<double>::quiet_NaN();
  }
  for (const std::string_view sign : {"+"sv, "\xe2\x88\x92"sv}) {
    if (!starts_with(word, sign) || word.size() == sign.size()) continue;
    word.remove_prefix(sign.size());
    const auto size = is_digit(word[0]) || word[0] == '.' ? parse_number(word) : std::nullopt;
    return size && sign != "+" ? -*size : size;
  }
  return std::nullopt;
}

}  // namespace

std::string decode_text(std::string bytes) {
  const auto encoding = encoding_of(bytes);
  if (!encoding) return bytes;
  bytes.erase(0, encoding->mark.size());
  if (encoding->unit_size == 1) return bytes;
  return to_utf8(bytes, *encoding);
}

std::optional<std::string_view> Lines::next() {
  if (rest_.empty()) return std::nullopt;
  const auto end = std::find_if(rest_.begin(), rest_.end(), [](char c) { return c == '\n' || c == '\r'; });
  const std::string_view line = rest_.substr(0, end - rest_.begin());
  rest_.remove_prefix(line.size());
  last_end_size_ = starts_with(rest_, "\r\n") ? 2 : std::min<std::size_t>(1, rest_.size());
  saw_lone_cr_ |= last_end_size_ == 1 && rest_[0] == '\r';
  rest_.remove_prefix(last_end_size_);
  ++number_;
  return line;
}

std::string_view Lines::rest_as_binary() const {
  return saw_lone_cr_ && last_end_size_ == 2 ? std::string_view(rest_.data() - 1, rest_.size() + 1) : rest_;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& character : lower) {
    if (character >= 'A' && character <= 'Z') character = static_cast<char>(character - 'A' + 'a');
  }
  return lower;
}

std::string_view trimmed(std::string_view text) {
  skip_blanks(text);
  if (text.empty() || is_visible(text.back())) return text;
  const char* const start = text.data();
  const char* end = start;
  for (auto word = take_word(text); !word.empty(); word = take_word(text)) end = word.data() + word.size();
  return {start, static_cast<std::size_t>(end - start)};
}

std::string joined(const std::vector<std::string>& words) {
  std::string list;
  for (const std::string& word : words) list += (list.empty() ? "" : ", ") + word;
  return list;
}

std::string_view take_word(std::string_view& text) {
  skip_blanks(text);
  const std::string_view from = text;
  while (!text.empty() && (is_visible(text[0]) || leading_blank(text) == 0)) text.remove_prefix(1);
  return from.substr(0, from.size() - text.size());
}

std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (auto word = take_word(line); !word.empty(); word = take_word(line)) words.push_back(word);
  return words;
}

std::optional<double> parse_number(std::string_view word) {
  double value = 0;
  const char* const end = word.data() + word.size();
  const auto result = fast_float::from_chars(word.data(), end, value);
  if (result.ec != std::errc::invalid_argument && result.ptr == end) return value;
  return parse_unusual_number(word);
}

std::optional<double> parse_local_number(std::string_view word) {
  if (const auto value = parse_number(word)) return value;
  const std::size_t comma = word.find(',');
  if (comma == std::string_view::npos || comma + 1 == word.size() || !is_digit(word[comma + 1])) return std::nullopt;
  std::string respelled(word);
  respelled[comma] = '.';
  return parse_number(respelled);
}

std::optional<std::uint64_t> parse_count(std::string_view word) {
  std::uint64_t value = 0;
  const char* const end = word.data() + word.size();
  const auto result = std::from_chars(word.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
}

}  // namespace scanfactor::io
