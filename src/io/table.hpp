// Rows of numbers in a text file, whatever separates them and whatever stands above them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace scanfactor::io {

struct Table {
  /// The header's cells, or empty. Columns of text are left out of the names and of the values.
  std::vector<std::string> names;
  std::vector<std::string> text_names;  ///< The header's cells above those columns.
  std::size_t width = 0;
  /// Row after row. An empty cell is NaN.
  std::vector<double> values;
  /// The line that each row is on, from 1.
  std::vector<std::size_t> lines;
  /// The sum of the lines that hold one whole number, as .pts files have before each block.
  std::optional<std::uint64_t> announced_rows;
  /// To find a value in its line again.
  char separator = ' ', decimal_mark = '.';
  std::vector<std::size_t> cell_of_column;

  std::size_t rows() const { return lines.size(); }
  const double* row(std::size_t index) const { return values.data() + index * width; }
};

/// The table starts at the first line with three numbers or more. After it, a line that is neither a row like the
/// first, a comment, a count nor the header again is refused. `text` has been through `decode_text`.
Table parse_table(std::string_view text);

/// Adds a column of nanoseconds to the seconds before it, and takes it out. The header names it; or else the table is
/// `unnamed_width` wide and starts with two columns of whole numbers.
Table with_stamps_joined(Table table, std::size_t unnamed_width = 0);

}  // namespace scanfactor::io
