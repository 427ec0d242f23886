// One line of a table in text: what kind of line it is, and its cells.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace scanfactor::io {

using Cells = std::vector<std::string_view>;

inline constexpr std::size_t fewest_numbers = 3;  ///< In a row.

/// Cells lose their blanks and quotes. The separator ' ' stands for any run of blanks.
void split_cells(std::string_view line, char separator, Cells& cells);
void drop_empty_end(Cells& cells);
/// Both of those.
Cells cells_of(std::string_view line, char separator);
/// The separator that finds the most numbers in the line, if they are enough for a row.
std::optional<char> separator_of(std::string_view line);
/// The names in a line that may be a header, which may be written as a comment and separated in its own way.
Cells names_in(std::string_view line, char separator);

bool is_number(std::string_view cell);
std::size_t count_numbers(const Cells& cells);

bool is_comment(std::string_view line);
/// Spreadsheets save an empty row as its separators.
bool is_empty_row(std::string_view line);
/// Without a comment at its end.
std::string_view without_remark(std::string_view line);
/// The line's one whole number, if it holds nothing else.
std::optional<std::uint64_t> lone_count(std::string_view line);

/// A column's name without letter case, punctuation or a unit in brackets: "Normal_X [m]" gives "normalx".
std::string plain_name(std::string_view name);

}  // namespace scanfactor::io
