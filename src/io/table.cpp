#include "io/table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/cells.hpp"
#include "io/errors.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

bool is_among(std::string_view name, std::initializer_list<std::string_view> plain_names) {
  return std::find(plain_names.begin(), plain_names.end(), plain_name(name)) != plain_names.end();
}

bool names_an_axis(std::string_view name) {
  return is_among(name, {"x", "y", "z", "east", "north", "easting", "northing"});
}

/// Such columns mix words and numbers: "12", "CP1".
bool names_a_label(std::string_view name) {
  return is_among(name, {"name", "label", "code", "description", "comment", "point", "pointid", "pointname"});
}

/// Such as "s, rad/s, m/s^2" or "[m] [m] [m]".
bool is_row_of_units(const Cells& cells) {
  const auto is_unit = [](std::string_view cell) {
    return cell.find('/') != std::string_view::npos ||
           is_among(cell,
                    {"", "s", "sec", "ms", "us", "ns", "m", "mm", "ft", "g", "rad", "deg", "dps", "unit", "units"});
  };
  return 2 * static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_unit)) > cells.size();
}

std::optional<std::size_t> column_of_nanoseconds(const Table& table, std::size_t unnamed_width) {
  const auto ends_in = [&](std::size_t column, std::initializer_list<std::string_view> ends) {
    const std::string name = plain_name(table.names[column]);
    return std::any_of(ends.begin(), ends.end(), [&](std::string_view end) { return ends_with(name, end); });
  };
  for (std::size_t i = 1; i < table.names.size(); ++i) {
    if (ends_in(i - 1, {"sec", "secs", "seconds"}) && ends_in(i, {"nsec", "nsecs", "nanosec", "nanoseconds"})) return i;
  }
  bool whole = table.width == unnamed_width && table.names.empty();
  for (std::size_t i = 0; i < table.rows() && whole; ++i) {
    const double* row = table.row(i);
    whole = row[0] == std::floor(row[0]) && row[1] == std::floor(row[1]) && row[1] >= 0 && row[1] < 1e9;
  }
  return whole ? std::optional<std::size_t>(1) : std::nullopt;
}

/// The next few lines that are not blank or comments.
std::vector<Cells> rows_below(Lines lines, char separator) {
  // To tell a header from data; more would only slow down a wrong guess.
  constexpr std::size_t enough = 16;
  std::vector<Cells> rows;
  for (auto line = lines.next(); line && rows.size() < enough; line = lines.next()) {
    if (!is_empty_row(*line) && !is_comment(*line)) rows.push_back(cells_of(without_remark(*line), separator));
  }
  return rows;
}

/// A line with three numbers is still a title if it starts with words and the line below has another shape.
bool is_title(const Cells& cells, const std::vector<Cells>& below) {
  if (below.empty() || cells[0].empty() || is_number(cells[0])) return false;
  const auto words_before = [](const Cells& row) {
    return std::find_if(row.begin(), row.end(), is_number) - row.begin();
  };
  return cells.size() != below[0].size() && words_before(cells) != words_before(below[0]);
}

class TableParser {
 public:
  explicit TableParser(std::string_view text) : lines_(text) {}

  Table parse() {
    while (const auto line = lines_.next()) {
      if (is_empty_row(*line)) continue;
      // Among rows that had no count above them, a lone number is a row that was cut off.
      const bool may_count = holds_numbers_.empty() || table_.announced_rows;
      if (const auto count = may_count ? lone_count(*line) : std::nullopt) {
        table_.announced_rows = table_.announced_rows.value_or(0) + *count;
      } else if (holds_numbers_.empty()) {
        read_preamble(*line);
      } else if (!is_comment(*line) && *line != header_) {
        add_row(without_remark(*line));
      }
    }
    if (table_.width < fewest_numbers) refuse_without_rows();
    table_.separator = separator_;
    if (decimal_mark_ != 0) table_.decimal_mark = decimal_mark_;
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
    if (!separator) return preamble_.push_back({line, lines_.number()});
    const Cells cells = cells_of(row, *separator);
    const std::vector<Cells> below = rows_below(lines_, *separator);
    if (is_title(cells, below)) return preamble_.push_back({line, lines_.number()});
    separator_ = *separator;
    split_cells(row, separator_, cells_);
    choose_columns(cells, find_header(cells.size(), cells_.size()), below);
    add_row(row);
  }

  /// A column holds numbers if it has one in any of the first rows: a bad cell must not make it pass for labels.
  void choose_columns(Cells first_row, const Cells& names, const std::vector<Cells>& below) {
    if (!preamble_.empty() && std::none_of(names.begin(), names.end(), names_an_axis)) {
      check_not_a_row(preamble_.back(), first_row.size());
    }
    first_row.resize(std::max(first_row.size(), names.size()));
    for (std::size_t i = 0; i < first_row.size(); ++i) {
      const std::string_view name = names.empty() ? "" : names[i];
      const auto has_number = [&](const Cells& row) { return i < row.size() && is_number(row[i]); };
      const bool numeric =
          names_an_axis(name) || has_number(first_row) || std::any_of(below.begin(), below.end(), has_number);
      holds_numbers_.push_back(numeric && !names_a_label(name));
      if (holds_numbers_.back()) ++table_.width, table_.cell_of_column.push_back(i);
      if (!names.empty()) (holds_numbers_.back() ? table_.names : table_.text_names).push_back(with_unit(name, i));
    }
    if (names.empty()) check_labels(first_row);
  }

  std::string with_unit(std::string_view name, std::size_t cell) const {
    return cell < units_.size() && !units_[cell].empty() ? fmt::format("{} ({})", name, units_[cell])
                                                         : std::string(name);
  }

  /// The header is the nearest line above that is as wide as the rows and not of units; one with an axis wins.
  /// Empty cells at the first row's end may have names or not.
  Cells find_header(std::size_t width, std::size_t width_with_empty_cells) {
    Cells found;
    for (auto line = preamble_.rbegin(); line != preamble_.rend(); ++line) {
      Cells names = names_in(line->text, separator_);
      const bool has_axes = std::count_if(names.begin(), names.end(), names_an_axis) >= 2;
      // Between commas a cell can be empty, so there the header, not the first row, says how many there are.
      const bool binding = has_axes && separator_ == ',' && !is_comment(line->text);
      if (binding && names.size() < width) {
        refuse("line {} has {} values under {} names: if its commas are decimal marks, separate with semicolons",
               lines_.number(), width, names.size());
      }
      if (found.empty() && units_.empty() && !has_axes && names.size() >= fewest_numbers && is_row_of_units(names)) {
        units_ = std::move(names);
        continue;
      }
      if ((names.size() < width || names.size() > width_with_empty_cells) && !binding) continue;
      if (found.empty() || has_axes) {
        found = std::move(names);
        header_ = line->text;
      }
      if (has_axes) break;
    }
    return found;
  }

  /// Without a header, numbers in a strange form that were taken for labels would shift the columns after them.
  void check_labels(const Cells& first_row) const {
    for (std::size_t i = 0, numbers = 0; i < first_row.size() && numbers < fewest_numbers; ++i) {
      const std::string start = plain_name(first_row[i].substr(0, 1));
      if (holds_numbers_[i]) {
        ++numbers;
      } else if (numbers > 0 || (!first_row[i].empty() && (start.empty() || is_digit(start[0])))) {
        refuse("line {}: {} is not a number", lines_.number(), excerpt(first_row[i]));
      }
    }
  }

  /// A first row that is damaged must not pass for a title.
  void check_not_a_row(const Line& line, std::size_t width) const {
    const Cells cells = cells_of(line.text, separator_);
    if (is_comment(line.text) || count_numbers(cells) < 2) return;
    if (!is_number(cells[0]) && count_numbers(cells) + 1 < width) return;
    if (cells.size() > width + 1) return;
    refuse("line {}: {} is not a row of {} numbers; if it is a title, put # before it", line.number, excerpt(line.text),
           width);
  }

  void add_row(std::string_view line) {
    split_cells(line, separator_, cells_);
    while (cells_.size() > holds_numbers_.size() && cells_.back().empty()) cells_.pop_back();
    if (cells_.size() != holds_numbers_.size()) {
      refuse("line {} should have {} values, not {}: {}", lines_.number(), holds_numbers_.size(), cells_.size(),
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
  char separator_ = ' ';
  char decimal_mark_ = 0;
  std::vector<bool> holds_numbers_;
  Cells units_, cells_;
  Table table_;
};

}  // namespace

Table parse_table(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) refuse("it is not text: it holds zero bytes");
  return TableParser(text).parse();
}

Table with_stamps_joined(Table table, std::size_t unnamed_width) {
  const auto column = column_of_nanoseconds(table, unnamed_width);
  if (!column) return table;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < table.values.size(); ++i) {
    i % table.width == *column ? table.values[kept - 1] += table.values[i] / 1e9
                               : table.values[kept++] = table.values[i];
  }
  table.values.resize(kept);
  --table.width;
  if (!table.names.empty()) table.names.erase(table.names.begin() + static_cast<std::ptrdiff_t>(*column));
  return table;
}

}  // namespace scanfactor::io
