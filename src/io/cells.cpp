#include "io/cells.hpp"

#include <algorithm>

#include "io/text.hpp"

namespace scanfactor::io {
namespace {

constexpr char any_blanks = ' ';
// Of two that find as many numbers the earlier wins, so that a tab keeps an empty cell that blanks would swallow.
constexpr std::string_view separators = ";|\t ,";

std::string_view unquoted(std::string_view cell) {
  const bool in_quotes = cell.size() >= 2 && (cell[0] == '"' || cell[0] == '\'') && cell.back() == cell[0];
  return in_quotes ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

}  // namespace

void split_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  if (separator == any_blanks) {
    for (auto word = take_word(line); !word.empty(); word = take_word(line)) cells.push_back(unquoted(word));
    return;
  }
  bool in_quotes = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] == '"') in_quotes = !in_quotes;
    if (at < line.size() && (in_quotes || line[at] != separator)) continue;
    cells.push_back(unquoted(trimmed(line.substr(start, at - start))));
    start = at + 1;
  }
}

void drop_empty_end(Cells& cells) {
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

Cells cells_of(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  drop_empty_end(cells);
  return cells;
}

bool is_number(std::string_view cell) { return parse_local_number(cell).has_value(); }

std::size_t count_numbers(const Cells& cells) { return std::count_if(cells.begin(), cells.end(), is_number); }

bool is_comment(std::string_view line) {
  line = trimmed(line);
  if (line.empty() || is_digit(line[0]) || line[0] == '-') return false;
  if (line[0] == '"') line.remove_prefix(1);
  for (const std::string_view spreadsheet_error :
       {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
    if (starts_with(line, spreadsheet_error)) return false;
  }
  return starts_with(line, "#") || starts_with(line, "//") || starts_with(line, "%");
}

bool is_empty_row(std::string_view line) {
  if (std::any_of(line.begin(), line.end(), is_digit)) return false;
  for (auto word = take_word(line); !word.empty(); word = take_word(line)) {
    if (word.find_first_not_of(";|,\"") != std::string_view::npos) return false;
  }
  return true;
}

std::string_view without_remark(std::string_view line) {
  const std::size_t mark = line.find('#');
  const bool after_blank =
      mark != std::string_view::npos && mark > 0 && (line[mark - 1] == ' ' || line[mark - 1] == '\t');
  return after_blank ? line.substr(0, mark - 1) : line;
}

std::optional<std::uint64_t> lone_count(std::string_view line) {
  return parse_count(unquoted(trimmed(line.substr(0, line.find_last_not_of(";|\t ,") + 1))));
}

std::optional<char> separator_of(std::string_view line) {
  std::optional<char> best;
  std::size_t most = fewest_numbers - 1;
  for (const char separator : separators) {
    const std::size_t numbers = count_numbers(cells_of(line, separator));
    if (numbers > most) {
      best = separator;
      most = numbers;
    }
  }
  return best;
}

Cells names_in(std::string_view line, char separator) {
  line = trimmed(line);
  line.remove_prefix(std::min(line.size(), line.find_first_not_of("#/% ")));
  Cells names = cells_of(line, separator);
  for (const char other : separators) {
    if (names.size() < fewest_numbers) names = cells_of(line, other);
  }
  return names;
}

std::string plain_name(std::string_view name) {
  std::string plain;
  for (const char character : lower_case(name.substr(0, name.find_first_of("([")))) {
    if (is_digit(character) || (character >= 'a' && character <= 'z')) plain += character;
  }
  return plain;
}

}  // namespace scanfactor::io
