#include "io/table.hpp"

#include <algorithm>
#include <limits>

#include "io/errors.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

using Cells = std::vector<std::string_view>;

constexpr char any_blanks = ' ';
// The comma is last because with any other separator it is a decimal mark.
constexpr std::string_view separators = ";|\t ,";
constexpr std::size_t fewest_numbers = 3;

std::string_view unquoted(std::string_view cell) {
  const bool in_quotes = cell.size() >= 2 && (cell[0] == '"' || cell[0] == '\'') && cell.back() == cell[0];
  return in_quotes ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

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

Cells cells_of(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool is_number(std::string_view cell) { return parse_local_number(cell).has_value(); }

bool is_comment(std::string_view line) {
  line = take_word(line);
  if (starts_with(line, "\"")) line.remove_prefix(1);
  return starts_with(line, "#") || starts_with(line, "//") || starts_with(line, "%");
}

/// Spreadsheets save an empty row as its separators.
bool is_empty_row(std::string_view line) {
  return trimmed(line).find_first_not_of(";|\t ,\"") == std::string_view::npos;
}

std::string_view without_remark(std::string_view line) {
  return line.substr(0, std::min(line.find(" #"), line.find("\t#")));
}

std::optional<std::uint64_t> lone_count(std::string_view line) {
  return parse_count(unquoted(trimmed(line.substr(0, line.find_last_not_of(";|\t ,") + 1))));
}

/// The separator that finds the most numbers in the line, if they are enough for a row.
std::optional<char> separator_of(std::string_view line) {
  std::optional<char> best;
  std::size_t most = fewest_numbers - 1;
  for (const char separator : separators) {
    const Cells cells = cells_of(line, separator);
    const auto numbers = static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_number));
    if (numbers > most && (!best || separator != ',')) {
      best = separator;
      most = numbers;
    }
  }
  return best;
}

/// Whether a line with words among its numbers is a title: the line below a row has numbers in the same places.
bool is_title(std::string_view line, char separator, Lines below) {
  const Cells cells = cells_of(line, separator);
  const auto is_value = [](std::string_view cell) { return cell.empty() || is_number(cell); };
  if (std::all_of(cells.begin(), cells.end(), is_value)) return false;
  while (const auto next = below.next()) {
    if (is_empty_row(*next) || is_comment(*next)) continue;
    const Cells others = cells_of(without_remark(*next), separator);
    const auto alike = [&](std::string_view a, std::string_view b) { return is_value(a) == is_value(b); };
    const auto numbers = [](const Cells& row) { return std::count_if(row.begin(), row.end(), is_number); };
    // A line that holds as many cells as the next, but fewer numbers, is a damaged row.
    if (others.size() == cells.size() && numbers(others) >= numbers(cells)) return false;
    return !std::equal(cells.begin(), cells.end(), others.begin(), others.end(), alike);
  }
  return false;
}

/// The names in a line that may be a header, which may be written as a comment and separated in its own way.
Cells names_in(std::string_view line, char separator) {
  line = trimmed(line);
  line.remove_prefix(std::min(line.size(), line.find_first_not_of("#/% ")));
  Cells names = cells_of(line, separator);
  for (const char other : separators) {
    if (names.size() < fewest_numbers) names = cells_of(line, other);
  }
  return names;
}

class TableParser {
 public:
  explicit TableParser(std::string_view text) : lines_(text) {}

  Table parse() {
    while (const auto line = lines_.next()) {
      if (is_empty_row(*line)) continue;
      if (const auto count = lone_count(*line)) {
        table_.announced_rows = table_.announced_rows.value_or(0) + *count;
      } else if (table_.width == 0) {
        read_preamble(*line);
      } else if (!is_comment(*line) && trimmed(*line) != header_) {
        add_row(without_remark(*line));
      }
    }
    if (table_.width == 0) refuse_without_rows();
    return std::move(table_);
  }

 private:
  struct Line {
    std::string_view text;
    std::size_t number;
  };

  void read_preamble(std::string_view line) {
    const std::string_view row = without_remark(line);
    const auto separator = is_comment(line) ? std::nullopt : separator_of(row);
    if (!separator || is_title(row, *separator, lines_)) return preamble_.push_back({line, lines_.number()});
    separator_ = *separator;
    choose_columns(cells_of(row, separator_));
    add_row(row);
  }

  void choose_columns(Cells first_row) {
    const Cells names = find_header(first_row.size());
    first_row.resize(std::max(first_row.size(), names.size()));
    for (std::size_t i = 0; i < first_row.size(); ++i) {
      holds_numbers_.push_back(first_row[i].empty() ? !names.empty() : is_number(first_row[i]));
      if (!holds_numbers_.back()) continue;
      ++table_.width;
      if (!names.empty()) table_.names.emplace_back(names[i]);
    }
    if (names.empty()) check_text_columns(first_row);
    if (!preamble_.empty()) check_not_a_row(preamble_.back());
  }

  /// The header is the nearest line above that is as wide as the rows; one that has an x wins over a row of units.
  Cells find_header(std::size_t width) {
    Cells found;
    for (auto line = preamble_.rbegin(); line != preamble_.rend(); ++line) {
      Cells names = names_in(line->text, separator_);
      const bool has_x = std::any_of(names.begin(), names.end(), [](auto name) { return plain_name(name) == "x"; });
      const bool binding = has_x && !is_comment(line->text) && names.size() >= fewest_numbers && separator_ == ',';
      if (binding && names.size() < width) {
        refuse("line {} has {} values under {} names: if its commas are decimal marks, separate with semicolons",
               lines_.number(), width, names.size());
      }
      if (names.size() != width && !binding) continue;
      if (found.empty() || has_x) {
        found = std::move(names);
        header_ = trimmed(line->text);
      }
      if (has_x) break;
    }
    return found;
  }

  /// Without a header, a mistyped number taken for a label would shift the columns after it.
  void check_text_columns(const Cells& first_row) const {
    for (std::size_t i = 0, numbers = 0; i < first_row.size() && numbers < fewest_numbers; ++i) {
      const std::string_view cell = first_row[i];
      const bool numeric = !cell.empty() && cell.find_first_not_of("0123456789.,+-' ") == std::string_view::npos;
      if (holds_numbers_[i]) {
        ++numbers;
      } else if (numbers > 0 || numeric) {
        refuse("line {}: {} is not a number", lines_.number(), excerpt(cell));
      }
    }
  }

  /// A first row that is damaged must not pass for a title.
  void check_not_a_row(const Line& line) const {
    const Cells cells = cells_of(line.text, separator_);
    if (is_comment(line.text) || std::count_if(cells.begin(), cells.end(), is_number) < 2 || !is_number(cells[0]))
      return;
    refuse("line {}: {} is neither a header nor a row of {} numbers", line.number, excerpt(line.text), table_.width);
  }

  void add_row(std::string_view line) {
    split_cells(line, separator_, cells_);
    while (cells_.size() > holds_numbers_.size() && cells_.back().empty()) cells_.pop_back();
    if (cells_.size() != holds_numbers_.size()) {
      refuse("line {} has {} values where {} are expected: {}", lines_.number(), cells_.size(), holds_numbers_.size(),
             excerpt(line));
    }
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      if (holds_numbers_[i]) table_.values.push_back(number_in(cells_[i]));
    }
    table_.lines.push_back(lines_.number());
  }

  double number_in(std::string_view cell) {
    if (cell.empty()) return std::numeric_limits<double>::quiet_NaN();
    const auto value = parse_local_number(cell);
    if (!value) refuse("line {}: {} is not a number", lines_.number(), excerpt(cell));
    const auto* const mark = std::find_if(cell.begin(), cell.end(), [](char c) { return c == '.' || c == ','; });
    if (mark == cell.end()) return *value;
    if (decimal_mark_ != 0 && decimal_mark_ != *mark) {
      refuse("line {}: {} has a '{}' but earlier numbers have a '{}': use one decimal mark and no thousands separator",
             lines_.number(), excerpt(cell), *mark, decimal_mark_);
    }
    decimal_mark_ = *mark;
    return *value;
  }

  [[noreturn]] void refuse_without_rows() const {
    if (preamble_.empty()) refuse("it holds no rows of numbers");
    refuse("no line is a row of three or more plain numbers; line {} is {}", preamble_.back().number,
           excerpt(preamble_.back().text));
  }

  Lines lines_;
  std::vector<Line> preamble_;
  std::string_view header_;
  char separator_ = any_blanks;
  char decimal_mark_ = 0;
  std::vector<bool> holds_numbers_;
  Cells cells_;
  Table table_;
};

}  // namespace

Table parse_table(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) refuse("it is not text: it holds zero bytes");
  return TableParser(text).parse();
}

std::string plain_name(std::string_view name) {
  std::string plain;
  for (const char character : lower_case(name.substr(0, name.find_first_of("([")))) {
    if (is_digit(character) || (character >= 'a' && character <= 'z')) plain += character;
  }
  return plain;
}

}  // namespace scanfactor::io
