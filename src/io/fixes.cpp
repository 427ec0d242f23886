#include "io/fixes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "io/axis_names.hpp"
#include "io/cells.hpp"
#include "io/errors.hpp"
#include "io/stamps.hpp"
#include "io/table.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

struct FixColumns {
  std::optional<std::size_t> stamp, x, y, z;
  std::array<std::optional<std::size_t>, 3> sigmas = {};
};

FixColumns fix_columns(const Table& table) {
  const std::vector<std::string> names = with_axes_named(table.names);
  const auto named = [&](std::initializer_list<std::string_view> spellings) -> std::optional<std::size_t> {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (std::count(spellings.begin(), spellings.end(), plain_name(names[i])) > 0) return i;
    }
    return std::nullopt;
  };
  // As in sigma_x, std_east, or RTKLIB's sde.
  const auto sigma_along = [&](std::initializer_list<std::string_view> axes) {
    for (const std::string_view axis : axes) {
      for (const std::string word : {"sigma", "std", "stddev", "sd"}) {
        if (const auto column = named({word + std::string(axis), std::string(axis) + word})) return column;
      }
    }
    return named({"sigma"});
  };
  const FixColumns columns = {
      named({"stamp", "timestamp", "time", "t", "sec", "secs", "seconds", "scan"}),
      named({"x"}),
      named({"y"}),
      named({"z"}),
      {sigma_along({"x", "e", "east", "xy", "horizontal"}), sigma_along({"y", "n", "north", "xy", "horizontal"}),
       sigma_along({"z", "u", "up", "height", "vertical"})}};
  if (columns.x && columns.y && columns.z) return columns;

  if (columns.x || columns.y || (columns.stamp && table.width == 3)) {
    refuse("its header names no column of numbers for {}", !columns.x ? "x" : !columns.y ? "y" : "z");
  }
  if (table.width == 3) return {std::nullopt, 0, 1, 2};
  if (table.width == 4 || table.width == 8) return {0, 1, 2, 3};
  if (table.width == 5) return {0, 1, 2, 3, {4, 4, 4}};
  if (table.width == 7) return {0, 1, 2, 3, {4, 5, 6}};
  refuse("line {} has {} numbers, but a row is: [stamp] x y z, or stamp x y z and one sigma or three", table.lines[0],
         table.width);
}

/// A row with NaN or an empty cell in its position is no fix.
std::vector<Fix> fixes_in(const Table& table, const FixColumns& columns, double default_sigma) {
  std::vector<Fix> fixes;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto cell = [&](std::optional<std::size_t> column, double absent = 0) {
      return column ? table.row(row)[*column] : absent;
    };
    const double stamp = cell(columns.stamp);
    const Fix fix = {row,
                     table.lines[row],
                     stamp / ticks_per_second(stamp),
                     {cell(columns.x), cell(columns.y), cell(columns.z)},
                     {cell(columns.sigmas[0], default_sigma), cell(columns.sigmas[1], default_sigma),
                      cell(columns.sigmas[2], default_sigma)}};
    if (!fix.position.allFinite()) continue;
    if (!std::isfinite(fix.stamp)) refuse("line {} has no finite stamp", fix.line);
    for (const double sigma : fix.sigmas) {
      if (!(sigma > 0 && std::isfinite(sigma))) refuse("line {}: sigma must be above 0, not {}", fix.line, sigma);
    }
    if (!fixes.empty() && fix.stamp < fixes.back().stamp) refuse("line {}: the stamps go back in time", fix.line);
    fixes.push_back(fix);
  }
  return fixes;
}

}  // namespace

FixFile parse_fixes(std::string_view text, double default_sigma) {
  const Table table = with_stamps_joined(parse_table(text));
  const FixColumns columns = fix_columns(table);
  return {fixes_in(table, columns, default_sigma), table.rows(), columns.stamp.has_value()};
}

}  // namespace scanfactor::io
