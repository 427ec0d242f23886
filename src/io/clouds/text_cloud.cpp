// Points as rows of text: .xyz, .pts, .csv and .txt.
#include <algorithm>
#include <cmath>

#include "io/axis_names.hpp"
#include "io/cells.hpp"
#include "io/clouds/parsers.hpp"
#include "io/table.hpp"

namespace scanfactor::io {
namespace {

/// Empty if what stands above the rows turns out to be no header.
std::vector<std::string> names_from_header(const Table& table) {
  const std::vector<std::string> names = with_axes_named(table.names);
  const auto has = [&](std::string_view axis) {
    return std::any_of(names.begin(), names.end(), [&](const std::string& name) { return plain_name(name) == axis; });
  };
  return has("x") && has("y") ? names : std::vector<std::string>();
}

/// Whether `holds` is true of every row, which it gets from `column` on.
template <class Test>
bool in_every_row(const Table& table, std::size_t column, const Test& holds) {
  for (std::size_t i = 0; i < table.rows(); ++i) {
    if (!holds(table.row(i) + column)) return false;
  }
  return true;
}

bool is_color(const double* values) {
  return std::all_of(values, values + 3,
                     [](double value) { return value >= 0 && value <= 255 && value == std::floor(value); });
}

bool is_normal(const double* values) { return std::abs(std::hypot(values[0], values[1], values[2]) - 1) < 0.02; }

bool starts_with_row_numbers(const Table& table) {
  double expected = table.row(0)[0];
  if (table.width == 3 || table.rows() < 3 || expected != std::floor(expected)) return false;
  return in_every_row(table, 0, [&](const double* first) { return *first == expected++; });
}

/// After x, y and z come an intensity (where the rest would not make threes), then colours and normals.
std::vector<std::string> names_from_values(const Table& table) {
  if (starts_with_row_numbers(table)) {
    refuse("its first column counts the rows, so it may not be x: add a header line, such as 'id x y z'");
  }
  std::vector<std::string> names = {"x", "y", "z"};
  const auto next_three = [&](const auto& test) {
    return names.size() + 3 <= table.width && in_every_row(table, names.size(), test);
  };
  if (table.width % 3 == 1) names.emplace_back("intensity");
  const bool normals_first = next_three(is_normal);
  if (normals_first) names.insert(names.end(), {"nx", "ny", "nz"});
  if (next_three(is_color)) names.insert(names.end(), {"red", "green", "blue"});
  if (!normals_first && next_three(is_normal)) names.insert(names.end(), {"nx", "ny", "nz"});
  while (names.size() < table.width) names.push_back(fmt::format("column_{}", names.size() + 1));
  return names;
}

}  // namespace

PointColumns text_columns(Table table, bool counts_its_points) {
  if (counts_its_points && table.announced_rows && *table.announced_rows != table.rows()) {
    refuse("cut off, or its count is wrong: it claims {} points, but holds {}", *table.announced_rows, table.rows());
  }
  std::vector<std::string> names = names_from_header(table);
  if (names.empty()) names = names_from_values(table);
  PointColumns points;
  points.numbers = std::move(table.values);
  points.add_all_parsed(names);
  return points;
}

}  // namespace scanfactor::io
