#include "io/moving/moved_rows.hpp"

#include <map>

#include "cloud/deskew.hpp"
#include "io/cells.hpp"
#include "io/clouds/parsers.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

template <class Vector>
std::vector<Vector> vectors_in(const ColumnGroup<3>& columns, std::size_t rows) {
  std::vector<Vector> vectors(rows);
  for (std::size_t i = 0; i < rows; ++i) {
    for (int axis = 0; axis < 3; ++axis) vectors[i][axis] = static_cast<typename Vector::Scalar>(columns[axis]->at(i));
  }
  return vectors;
}

/// The span is that of the points that were aligned. Only shares of it count, so the times keep their unit.
Cloud deskewed_rows(Cloud rows, const PointColumns& points, const Column& times, const Pose& T_begin_end) {
  Cloud valid;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows.times.push_back(times.at(i));
    if (!points.invalid.empty() && points.invalid[i]) continue;
    valid.points.push_back(rows.points[i]);
    valid.times.push_back(rows.times[i]);
  }
  return deskewed_over(TimeSpan(valid), std::move(rows), Pose::Identity(), T_begin_end);
}

}  // namespace

Cloud moved_rows(const PointColumns& points, const CloudMove& move) {
  return moved_rows(points, move, FieldColumns(points).normal);
}

Cloud moved_rows(const PointColumns& points, const CloudMove& move, const std::optional<ColumnGroup<3>>& directions) {
  const FieldColumns fields(points);
  if (points.size == 0) return {};
  if (!fields.position) refuse("it needs fields x, y and z");
  Cloud rows;
  rows.points = vectors_in<Eigen::Vector3d>(*fields.position, points.size);
  if (directions) rows.normals = vectors_in<Eigen::Vector3f>(*directions, points.size);
  if (move.T_target_end) {
    if (fields.time == nullptr) refuse("it has no times to be deskewed by");
    rows = deskewed_rows(std::move(rows), points, *fields.time, move.T_target_source.inverse() * *move.T_target_end);
  }
  return transformed(std::move(rows), move.T_target_source);
}

void for_each_moved(const PointColumns& points, const Cloud& moved,
                    const std::function<void(const Column&, std::function<double(std::size_t)>)>& visit) {
  const FieldColumns fields(points);
  for (int axis = 0; axis < 3; ++axis) {
    if (fields.position)
      visit(*(*fields.position)[axis], [&moved, axis](std::size_t i) { return moved.points[i][axis]; });
    if (fields.normal) visit(*(*fields.normal)[axis], [&moved, axis](std::size_t i) { return moved.normals[i][axis]; });
  }
}

std::string moved_text(std::string_view text, const CloudMove& move) {
  const Table table = parse_table(text);
  const PointColumns points = text_columns(table, false);
  const Cloud moved = moved_rows(points, move);
  std::map<std::size_t, std::function<double(std::size_t)>> by_cell;
  for_each_moved(points, moved, [&](const Column& column, auto value) {
    by_cell[table.cell_of_column[&column - points.columns.data()]] = std::move(value);
  });
  std::string changed;
  const char* copied = text.data();
  Lines lines(text);
  for (std::size_t row = 0; row < table.rows();) {
    const std::string_view line = lines.next().value_or("");
    if (lines.number() < table.lines[row]) continue;
    const Cells cells = cells_of(without_remark(line), table.separator);
    for (const auto& [cell, value] : by_cell) {
      if (cell >= cells.size() || cells[cell].empty() || !std::isfinite(value(row))) continue;
      std::string number = fmt::format("{}", value(row));
      std::replace(number.begin(), number.end(), '.', table.decimal_mark);
      changed.append(copied, cells[cell].data()) += number;
      copied = cells[cell].data() + cells[cell].size();
    }
    ++row;
  }
  return changed.append(copied, text.data() + text.size());
}

}  // namespace scanfactor::io
